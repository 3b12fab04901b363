# docker build -t carlemanlab .
# docker run --rm -p 127.0.0.1:8888:8888 -v "$PWD:/work" carlemanlab

ARG GO_IMAGE=docker.io/library/golang:1.26.8-bookworm
ARG BASE_IMAGE=docker.io/library/debian:12.8-slim

FROM ${GO_IMAGE} AS go

# Cells are compiled when they run, so Go belongs in the final image too.
FROM ${BASE_IMAGE} AS base
ARG UID=1000
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates python3 python3-venv \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --create-home --uid "${UID}" carleman \
    && install -d -o carleman /opt/carleman /work
COPY --from=go /usr/local/go /usr/local/go
# Nothing that the kernel needs is under /work, so a mount there hides none of it.
ENV PATH=/opt/carleman/bin:/usr/local/go/bin:/usr/local/bin:/usr/bin:/bin \
    CARLEMAN_HOME=/opt/carleman/lab \
    GOPATH=/opt/carleman \
    GOCACHE=/opt/carleman/cache \
    GOTOOLCHAIN=local \
    CGO_ENABLED=0 \
    LANG=C.UTF-8

FROM base AS build
RUN apt-get update && apt-get install -y --no-install-recommends npm
COPY --chown=carleman . /src
USER carleman
WORKDIR /src
RUN go install -buildvcs=false ./cmd/carleman
WORKDIR /work
# Set-up goes on without gopls or the libraries from npm, and an image must not.
# The second set-up refills the caches with only what cells need.
RUN carleman lab --setup-only \
    && ! carleman doctor | grep '^not yet' \
    && go clean -cache -modcache \
    && carleman lab --setup-only

FROM base AS lab
COPY --from=build --chown=carleman /opt/carleman /opt/carleman
USER carleman
WORKDIR /work
EXPOSE 8888
ENTRYPOINT ["carleman"]
CMD ["lab", "--no-browser", "--ip", "0.0.0.0"]

# The target of .devcontainer. Its tools may give the user the host's UID, and then
# change the owner of the home folder alone. A login shell resets the PATH.
FROM lab AS devcontainer
USER root
RUN apt-get update \
    && apt-get install -y --no-install-recommends git \
    && rm -rf /var/lib/apt/lists/* \
    && usermod --home /opt/carleman --shell /bin/bash carleman \
    && ln -s /opt/carleman/bin/carleman /usr/local/go/bin/go /usr/local/bin/
USER carleman

# The last stage is the default.
FROM lab

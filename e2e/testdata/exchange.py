"""Read the command's files with NumPy and SciPy, and write them back in every way that those can."""

import sys

import numpy as np
import scipy.io
import scipy.sparse


def rewrite():
    data = dict(np.load("ours.npz"))
    from_mat = scipy.io.loadmat("ours.mat", squeeze_me=True)
    assert data["f"].shape == (2, 21, 101) and data["p"].shape == () and list(data["z"]) == [-1, 1]
    for name, value in data.items():
        np.testing.assert_array_equal(from_mat[name], value)
    table = np.genfromtxt("ours.csv", delimiter=",", names=True)
    np.testing.assert_array_equal(table["g"].reshape(data["g"].shape), data["g"])

    del data["format_version"], data["diffusivity"]
    np.savez("plain.npz", notes=np.array({"a": 1}), **data)
    np.savez_compressed("compressed.npz", **data | {"p": np.int16(2), "z": np.array([-1, 1])})
    np.savez("fortran.npz", **data | {name: np.asfortranarray(data[name].astype(">f8")) for name in "fg"})
    np.savez("single.npz", **{name: value.astype(np.float32) for name, value in data.items()})
    np.savez("sampled.npz", **data | {"p": np.full((21, 9), 2, np.uint8)})
    scipy.io.savemat("plain.mat", data | {"notes": {"a": "text"}})
    scipy.io.savemat("compressed.mat", data | {"p": np.uint8(2)}, do_compression=True, oned_as="column")

    np.savez("complex.npz", **data | {"f": data["f"] + 0j})
    scipy.io.savemat("complex.mat", data | {"f": data["f"] + 1j})
    scipy.io.savemat("sparse.mat", data | {"x": scipy.sparse.csc_matrix(data["x"])})
    scipy.io.savemat("struct.mat", {"data": data})


def compare(names):
    want = np.load("c.npz")
    assert want["c"].shape == (len(want["x"]), len(want["z"])) and want["stage"] == "carleman"
    np.testing.assert_allclose(want["c"].max(), 1, atol=0.3)
    for name in names:
        got = scipy.io.loadmat(name, squeeze_me=True)
        assert got["stage"] == "carleman"
        np.testing.assert_allclose(got["c"], want["c"], atol=1e-3 if "single" in name else 1e-9, err_msg=name)


if len(sys.argv) > 1:
    compare(sys.argv[1:])
else:
    rewrite()

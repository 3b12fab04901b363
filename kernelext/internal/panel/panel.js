// Draws the controls in host, and sends their positions to the cell's program at address.
function (host, address, controls) {
  const add = (parent, tag, properties) => parent.appendChild(Object.assign(document.createElement(tag), properties));
  host.style = "display:flex;flex-wrap:wrap;gap:6px 24px;align-items:center;padding:4px 0";
  let number = 0;
  let stop = false;

  // In Run All, or once another cell is waiting, the program must end. JupyterLab
  // counts the cells of a run, as in "2/5"; other front ends only mark them with a star.
  const queued = () => {
    const notebook = host.closest(".jp-NotebookPanel") ?? document;
    const count = notebook.querySelector(".jp-Notebook-ExecutionIndicator-tooltip")?.textContent.match(/\d+\/(\d+)/);
    const prompts = [...notebook.querySelectorAll(".jp-InputPrompt, .input_prompt")];
    return count?.[1] > 1 || prompts.filter((prompt) => prompt.textContent.includes("*")).length > 1;
  };
  const send = () => {
    const positions = inputs.map((input) => +input.value);
    // GoNB has one channel for the page, which the notebook that ran last holds.
    globalThis.gonb_comm?.send(address, JSON.stringify({ number: ++number, positions, stop, queued: queued() }));
  };

  const inputs = controls.map(({ Name, Labels, Position, Menu }) => {
    const label = add(host, "label", { style: "display:flex;gap:8px;align-items:center", textContent: Name });
    if (Menu) {
      const select = add(label, "select", { onchange: send });
      Labels.forEach((textContent, value) => add(select, "option", { textContent, value }));
      return Object.assign(select, { value: Position });
    }
    const input = add(label, "input", { type: "range", max: Labels.length - 1, value: Position, style: "width:200px" });
    const text = add(label, "b", { textContent: Labels[Position], style: "min-width:4em" });
    input.oninput = () => {
      text.textContent = Labels[input.value];
      send();
    };
    return input;
  });
  add(host, "button", { textContent: "Stop" }).onclick = () => {
    stop = true;
    send();
  };

  // While the picture below is replaced, the page must not jump.
  const outputs = host.closest(".jp-OutputArea");
  const holdHeight = () => outputs && (outputs.style.minHeight = host.isConnected ? `${outputs.offsetHeight}px` : "");
  const timer = setInterval(() => {
    holdHeight();
    host.isConnected ? send() : clearInterval(timer);
  }, 500);
  send();
}

// Asks for the note of a run. It gives null if the user cancels.
function askForNote(brokenCount) {
  const [dialog, note] = ["save-dialog", "note"].map((id) => document.getElementById(id));
  const warning = `This layout has ${RuleList.counted(brokenCount)}. It can be saved, and the run is marked so.`;
  document.getElementById("save-warning").textContent = brokenCount ? warning : "";
  dialog.returnValue = "";
  dialog.showModal();
  note.select();
  return new Promise((answer) => (dialog.onclose = () => answer(dialog.returnValue === "save" ? note.value.toWellFormed() : null)));
}

function showPinKeys(keys) {
  const dialog = document.getElementById("pins-dialog");
  const [words, text, copy] = ["p", "textarea", "#copy"].map((selector) => dialog.querySelector(selector));
  words.textContent = keys
    ? "Put these into the plant file, and every later run keeps the pins. The editor never writes that file."
    : "Nothing is pinned. Select an item or a module, and press Pin.";
  Object.assign(text, { value: keys, hidden: !keys });
  Object.assign(copy, { textContent: "Copy", hidden: !keys });
  copy.onclick = () => {
    text.select();
    copy.textContent = document.execCommand("copy") ? "Copied" : "Press Ctrl+C";
  };
  dialog.showModal();
}

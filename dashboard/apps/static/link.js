// Keeps the address in step with the scenario, and copies it.
export function render({model}) {
  const button = Object.assign(document.createElement("button"), {textContent: "Copy link"})
  // Replacing adds nothing to the browser's history, where Back would undo nothing.
  model.on("query", () => history.replaceState(null, "", model.query))

  async function copy() {
    try {
      await navigator.clipboard.writeText(location.href)
      button.textContent = "Copied"
      setTimeout(() => button.textContent = "Copy link", 2000)
    } catch {
      prompt("Copy this link:", location.href)
    }
  }
  button.onclick = () => setTimeout(copy, model.settle_ms + 100)
  return button
}

// Undo, Redo and Reset. It also tells the server where one gesture ends and the next begins.

const IS_MAC = navigator.platform.startsWith("Mac")
const COMMAND = IS_MAC ? "⌘" : "Ctrl+"
const BUTTONS = {
  undo: ["Undo", `Undo the last change (${COMMAND}Z)`],
  redo: ["Redo", `Redo it (${COMMAND}Shift+Z)`],
  reset: ["Reset", "Return settings and masks to the opening example, and keep the files and positions (Alt+R)"],
}
const CHANGING_KEYS = /^(Enter|Tab| |Arrow.*|Page.*|Home|End)$/

function actionOf(event) {
  const key = event.key?.toLowerCase()
  const hasCommand = (event.ctrlKey || event.metaKey) && !event.altKey
  if (hasCommand && key == "z") return event.shiftKey ? "redo" : "undo"
  if (hasCommand && key == "y" && !IS_MAC) return "redo"
  if (event.altKey && !event.ctrlKey && !event.metaKey && event.code == "KeyR") return "reset"
  return null
}

export function render({model}) {
  const send = (action) => model.send_msg({action})
  const box = Object.assign(document.createElement("div"), {className: "several"})
  const buttons = {}
  for (const [action, [textContent, title]] of Object.entries(BUTTONS)) {
    buttons[action] = Object.assign(document.createElement("button"), {textContent, title})
    buttons[action].onclick = () => send(action)
    box.append(buttons[action])
  }

  // A button that was truly disabled would lose the keyboard's focus.
  function showWhatIsPossible() {
    buttons.undo.ariaDisabled = String(!model.can_undo)
    buttons.redo.ariaDisabled = String(!model.can_redo)
  }
  model.on(["can_undo", "can_redo"], showWhatIsPossible)
  showWhatIsPossible()

  model.on("msg:custom", ({offer}) => {
    if (offer) notices.show("undo", offer, {actions: {Undo: () => send("undo")}})
    else notices.hide("undo")
  })

  // Until typed text is entered, the keys undo the typing.
  let isTyping = false
  addEventListener("input", (event) => isTyping = event instanceof InputEvent, true)
  addEventListener("focusout", () => isTyping = false, true)
  addEventListener("pointerdown", () => send("end_step"), true)
  addEventListener("keydown", (event) => {
    const target = event.composedPath()[0]
    if (event.key == "Enter") isTyping = false
    if (CHANGING_KEYS.test(event.key) && !event.repeat) send("end_step")
    const action = actionOf(event)
    if (action && !isTyping && target.tagName != "TEXTAREA") {
      event.preventDefault()
      send(action)
    }
  }, true)
  return box
}

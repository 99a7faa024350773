// Keeps the visitor's work in this browser, and brings it back. apps/shell/keeper.py is the server's
// end. This follows work_store.js, visit.js and work_list.js in one module.

const RETRY_MS = 10_000  // offering the same files to a full store at each move would slow them
const PATIENCE_MS = 5000

class Keeping {
  constructor(model) {
    this.model = model
    this.store = new WorkStore(model.user)
    this.visit = new Visit(model.user)
    this.work = null  // the newest from the server
    this.texts = new Map()  // its pieces, by digest
    this.failure = null  // {time, digests} of the last attempt to store, if that failed
    this.isFetching = false
    this.queue = Promise.resolve()
    this.calls = new Map()
    this.callCount = 0

    model.on("msg:custom", (message) => {
      if (message.work) this.receive(message.work)
      else this.calls.get(message.call)(message)
    })
    addEventListener("beforeunload", (event) => {
      if (this.failure || this.isFetching) event.preventDefault()
    })
    addEventListener("emscope-recover", (event) => {
      this.isFetching = false  // the rest will never come
      if (this.failure) {
        this.warnNotKept()
        event.preventDefault()
      }
    })
  }

  // Calls one of the Keeper's services.
  ask(service, values = {}) {
    const call = this.callCount++
    return new Promise((resolve, reject) => {
      this.calls.set(call, ({result, refusal}) => {
        this.calls.delete(call)
        if (refusal) reject(new Error(refusal))
        else resolve(result)
      })
      this.model.send_msg({call, service, arguments: values})
    })
  }

  // Bringing work back

  async arrive() {
    const {visit} = this
    const {token, unstored} = visit.memory
    if (visit.isSomeoneElses) await this.ask("drop_link")
    const resumed = token && await this.ask("resume", {token, same_work: visit.ownsWork})
    // Now, and not after the store has answered: a reload would take over an outdated page.
    visit.note({token: this.model.token})
    const works = await this.list()
    if (unstored && await this.hasAllPieces(unstored)) works.unshift(unstored)
    const ownId = works.includes(unstored) ? unstored.id : visit.memory.work
    const earlier = works.find((work) => work.id == ownId)
      ?? (visit.link ? works.find((work) => work.link == visit.link) : works[0])

    if (resumed) {
      if (!visit.goesOn && !resumed.is_opening) this.sayItIsBack("Your work")
    } else if (earlier) {
      const isOwn = visit.goesOn && earlier.id == ownId
      const isBack = await this.open(earlier, {on_arrival: true, same_work: isOwn && visit.ownsWork})
      const isExpected = isOwn || earlier.is_opening
      if (isBack && !isExpected) this.sayItIsBack(`Your work of ${timeOf(earlier)}`)
    } else if (works.length > 0 && !works[0].is_opening) {
      const words = `This page was opened from a link. Your own work of ${timeOf(works[0])} is kept.`
      notices.show("arrival", words, {actions: {"Go back to it": () => this.open(works[0])}})
    }
  }

  sayItIsBack(what) {
    const actions = {"Start afresh": () => this.startAfresh()}
    notices.show("arrival", `${what} is back, as you left it.`, {actions})
  }

  // Unless it is the `same_work` as this tab had before, later changes go to a copy.
  async open(work, {on_arrival = false, same_work = false} = {}) {
    notices.show("arrival", "Opening your work…", {canClose: false})
    try {
      const text = await this.textOf(work)
      await this.ask("open", {text, on_arrival, work_id: same_work ? work.id : null})
      notices.hide("arrival")
      return true
    } catch (error) {
      const words = `Your work of ${timeOf(work)} cannot be opened: ${error.message}. It is still kept.`
      const actions = {"Download it": () => this.download(work)}
      notices.hide("arrival")
      notices.show("unopened", words, {actions, isFault: true})
      return false
    }
  }

  async textOf(work, forMissing = null) {
    let text = ""
    for (const part of work.outline) {
      const piece = typeof part == "string" ? part : await this.heldPiece(part.piece) ?? forMissing
      if (piece == null) throw new Error("the browser has lost a part of it")
      text += piece
    }
    return text
  }

  async hasAllPieces(work) {
    const pieces = await Promise.all(digestsOf(work).map((digest) => this.heldPiece(digest)))
    return pieces.every((piece) => piece != null)
  }

  async heldPiece(digest) {
    return this.texts.get(digest) ?? await this.store.piece(digest).catch(() => null)
  }

  // Keeping it

  receive(work) {
    if (work.id == this.work?.id) notices.hide("arrival")  // the visitor has carried on
    this.work = {...work, time: Date.now()}
    const received = this.work
    // A reload cuts short what IndexedDB has begun, but this is written at once.
    this.visit.note({unstored: received})
    this.queue = this.queue.then(() => this.keep(received))
  }

  async keep(work) {
    const isOutdated = () => work != this.work && work.id == this.work.id
    if (isOutdated() || !(await this.gatherPieces(work))) return
    const digests = digestsOf(work).join()
    if (digests && this.failure?.digests == digests && Date.now() - this.failure.time < RETRY_MS) return
    try {
      await this.store.put(work, this.texts)
      this.failure = null
      this.visit.ownsWork = true
      this.visit.note({work: work.id, unstored: work == this.work ? null : this.work})
      notices.hide("storage")
    } catch (error) {
      const isNews = this.failure?.digests != digests
      this.failure = work.is_opening ? null : {time: Date.now(), digests, cause: error.name}
      this.visit.note({work: null})  // what was stored before is now older than the address
      if (this.failure && isNews) this.warnNotKept()
    }
  }

  // One at a time, so that moves get through in between. False if the server has moved on.
  async gatherPieces(work) {
    const texts = new Map()
    for (const digest of digestsOf(work)) {
      let text = await this.heldPiece(digest)
      if (text == null) {
        this.isFetching = true
        text = await this.ask("piece", {digest})
        this.isFetching = false
      }
      if (text == null) return false
      texts.set(digest, text)
      this.texts.set(digest, text)
    }
    this.texts = texts
    return true
  }

  warnNotKept() {
    const cause = this.failure.cause == "QuotaExceededError" ? "is full" : "is not available"
    const words = `This browser's storage ${cause}, so your work is not being kept.`
    const actions = {"Download it": () => this.download(this.work)}
    notices.show("storage", words, {actions, isFault: true})
  }

  // What the visitor can do with it

  async list() {
    return await this.store.list().catch(() => [])
  }

  // Waits for the last change to be stored, but not for long: large files may be on their way.
  async catchUp() {
    const stored = this.ask("flush").then(() => this.queue)
    await Promise.race([stored, new Promise((resolve) => setTimeout(resolve, PATIENCE_MS))])
  }

  async download(work) {
    const href = URL.createObjectURL(new Blob([await this.textOf(work, "")]))
    notices.make("a", {href, download: "scenario.json"}).click()
    setTimeout(() => URL.revokeObjectURL(href), 60_000)
  }

  async startAfresh() {
    notices.hide("arrival")
    await this.ask("start_afresh")
    await this.queue
  }

  async forget(ids) {
    if (ids.includes(this.work?.id)) await this.startAfresh()
    this.visit.forgetOtherPages()
    await this.store.forget(ids)
  }

  async forgetAll() {
    await this.startAfresh()
    this.visit.forgetOtherPages()
    await this.store.forgetAll().catch(() => {})  // a store that is refused holds nothing
  }
}

export function render({model}) {
  const keeping = new Keeping(model)
  const button = notices.make("button", {title: "What this browser keeps for you"}, "Kept work")
  button.onclick = () => showWorkList(keeping, model.user)
  button.ariaBusy = "true"
  keeping.arrive().then(() => button.ariaBusy = "false")
  return button
}

// What a tab remembers from one load of the page to the next.
//
// A visit begins when an address is opened, and goes on through reloads, Back and Forward. Its key
// is in the history's entries. sessionStorage holds {user, work, unstored, token, address, hasLeft}
// for it. `work` is the id of what it last stored, and `unstored` any newer work, without its pieces.

function recall(key) {
  try {
    return JSON.parse(sessionStorage.getItem(`emscope ${location.pathname} ${key}`))
  } catch {
    return null
  }
}

function remember(key, value) {
  try {
    sessionStorage.setItem(`emscope ${location.pathname} ${key}`, JSON.stringify(value))
  } catch {
    // Storage is refused. The visitor is told once there is something to keep.
  }
}

class Visit {
  constructor(user) {
    const lastKey = recall("visits")?.at(-1)
    const last = recall(lastKey)
    // Logging in again leads back to the same address, but not to the same entry.
    const isBackFromLogin = location.search != "" && last?.address == location.search
    this.key = history.state?.visit ?? (isBackFromLogin ? lastKey : null)
    const earlier = recall(this.key)

    this.isSomeoneElses = earlier != null && earlier.user != user
    this.goesOn = earlier != null && !this.isSomeoneElses
    this.link = this.isSomeoneElses ? null : new URLSearchParams(location.search).get("s")
    // A duplicated tab remembers all that its original does, but the original has not left.
    this.ownsWork = this.goesOn && earlier.hasLeft
    this.memory = {user}
    if (this.goesOn) {
      this.memory = earlier
    } else {
      this.key = Math.random().toString(36).slice(2)
      if (!this.link && last?.user == user) this.memory = last
    }

    history.replaceState({...history.state, visit: this.key}, "")
    this.note({hasLeft: false})
    addEventListener("pagehide", () => {
      this.note({hasLeft: this.ownsWork, address: location.search})
    })
  }

  // The server may still hold this tab's earlier pages, and Back would bring forgotten work back.
  forgetOtherPages() {
    for (const key of recall("visits") ?? []) {
      if (key != this.key) remember(key, {...recall(key), token: null, unstored: null})
    }
  }

  note(news) {
    this.memory = {...this.memory, ...news}
    remember(this.key, this.memory)
    const others = (recall("visits") ?? []).filter((key) => key != this.key)
    remember("visits", [...others, this.key])
  }
}

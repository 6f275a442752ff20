/**
 * Text that outlasts a reload. Where the browser forbids storage, it lasts as long as the page.
 * @param {"localStorage" | "sessionStorage"} where @param {string} name
 */
export function stored(where, name) {
  const key = `netd-${name}`;
  let text = "";
  try {
    text = window[where].getItem(key) ?? "";
  } catch {
    // It starts empty.
  }

  return {
    get: () => text,
    set(/** @type {string} */ value) {
      text = value;
      try {
        window[where].setItem(key, value);
      } catch {
        // It is kept in memory.
      }
    },
  };
}

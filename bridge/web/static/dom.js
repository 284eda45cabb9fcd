export const $ = (selector) => document.querySelector(selector);

// Strings among the children become text, never markup: names come from files, ports and the network.
export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

// Leaves the same text alone, which a screen reader would otherwise read again.
export function write(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

// In a few steps, as a smooth fade would keep the machine that runs the bridge drawing all night.
export function flash(node, opacity, duration) {
  node.animate({ opacity: [opacity, 0] }, { duration, easing: "steps(3)" });
}

import type { Text } from "@codemirror/state";

import { isPropagation } from "../cells";

/** Where the `%%propagate` line ends, or null in any other cell. */
export function bodyStart(doc: Text): number | null {
  for (let number = 1; number <= doc.lines; number++) {
    const line = doc.line(number);
    if (line.text.trim()) {
      return isPropagation(line.text) ? line.to : null;
    }
  }
  return null;
}

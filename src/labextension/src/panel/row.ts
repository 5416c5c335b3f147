/** One quantity in the list. */

import { element } from "../dom";
import type { Row } from "../kernel";

export function listItem(row: Row, actions: { jump: () => void; check: () => void }): HTMLElement {
  const name = element("span", "errprop-quantity-name", row.name);
  const answer = element(
    "button",
    "errprop-quantity-answer",
    name,
    " = ",
    element("span", "errprop-quantity-figure", row.figure),
  );
  answer.disabled = row.place === null;
  answer.title = row.place ? "Go to its definition" : "No %%propagate cell here defines this";
  answer.onclick = actions.jump;

  const words = row.verdict === "unchecked" ? "first order, unchecked" : row.verdict.replaceAll("-", " ");
  const verdict = element("span", "errprop-quantity-verdict", words);
  verdict.dataset.verdict = row.verdict;
  verdict.title = row.reason;
  const details = element("div", "errprop-quantity-details", verdict);
  if (row.verdict === "unchecked") {
    const check = element("button", "errprop-quantity-check", "Check");
    check.title = `Simulate ${row.name}, to find which method to trust`;
    check.onclick = () => {
      check.disabled = true;
      actions.check();
    };
    details.append(check);
  }
  details.append(element("span", "errprop-quantity-description", row.description));
  return element("li", "errprop-quantity", answer, details);
}

import { LabIcon } from "@jupyterlab/ui-components";

export const plusMinusIcon = new LabIcon({
  name: "errprop:plus-minus",
  svgstr: `<svg xmlns="http://www.w3.org/2000/svg" width="16" viewBox="0 0 24 24">
    <path class="jp-icon3 jp-icon-selectable" fill="#616161"
      d="M10.7 2.5h2.6v5.7H20v2.6h-6.7v5.7h-2.6v-5.7H4V8.2h6.7zM4 18.9h16v2.6H4z"/>
  </svg>`,
});

/** The launcher takes a notebook card's picture as an address, which no theme colours. */
export const cardIconUrl = `data:image/svg+xml,${encodeURIComponent(plusMinusIcon.svgstr.replace("#616161", "#f37726"))}`;

"use strict";(self.rspackChunkerrprop=self.rspackChunkerrprop||[]).push([[700],{26(r,e,o){var t=o(24),n=o.n(t),i=o(25),a=(o.n(i))()(n());a.push([r.id,`/* Each token sets all three, since it sits inside whatever Python's highlighter made of the same text. */
.errprop-token {
  color: var(--jp-content-font-color1);
  font-style: normal;
  font-weight: normal;
}

.errprop-token-comment {
  color: var(--jp-mirror-editor-comment-color);
  font-style: italic;
}

.errprop-token-declared {
  color: var(--jp-mirror-editor-def-color);
  font-weight: bold;
}

.errprop-token-function {
  color: var(--jp-mirror-editor-builtin-color);
}

.errprop-token-keyword {
  color: var(--jp-mirror-editor-keyword-color);
  font-weight: bold;
}

.errprop-token-number {
  color: var(--jp-mirror-editor-number-color);
}

.errprop-token-operator {
  color: var(--jp-mirror-editor-operator-color);
}

.errprop-token-plusminus {
  color: var(--jp-mirror-editor-operator-color);
  font-weight: bold;
}

.errprop-token-python {
  color: var(--jp-mirror-editor-meta-color);
}

.errprop-token-string {
  color: var(--jp-mirror-editor-string-color);
}

/* Themes have no colours for these two. Mixing in the text's colour keeps the contrast on light and on dark. */
.errprop-token-unit {
  color: color-mix(in srgb, #f57c00 70%, var(--jp-content-font-color0));
}

.errprop-token-qualifier {
  color: color-mix(in srgb, #00acc1 65%, var(--jp-content-font-color0));
}

.errprop-underline {
  text-decoration: underline wavy var(--errprop-severity) 1.5px;
  text-decoration-skip-ink: none;
  text-underline-offset: 2px;
}

.errprop-underline-error {
  background: color-mix(in srgb, var(--errprop-severity) 18%, transparent);
}

.errprop-underline-error,
.errprop-message-error {
  --errprop-severity: var(--jp-error-color1);
}

.errprop-underline-warning,
.errprop-message-warning {
  --errprop-severity: var(--jp-warn-color1);
}

.errprop-message {
  background: var(--jp-layout-color1);
  border-left: 3px solid var(--errprop-severity);
  box-shadow: var(--jp-elevation-z4);
  box-sizing: border-box;
  color: var(--jp-ui-font-color1);
  font: var(--jp-ui-font-size1) / 1.4 var(--jp-ui-font-family);
  max-width: min(36em, 80vw);
  overflow-wrap: anywhere;
  padding: 6px 10px;
  white-space: pre-wrap;
}

.errprop-fix {
  color: var(--jp-ui-font-color2);
}
`,""]),o.d(e,{},{A:a})},23(r,e,o){var t=o(24),n=o.n(t),i=o(25),a=o.n(i),p=o(26),c=o(27),l=o(28),s=a()(n());s.i(p.A),s.i(c.A),s.i(l.A),s.push([r.id,`/* A view is hidden until it works, so that the widget manager's own messages never show. */
.errprop-view:not(:has([class*="errprop-live-"])) {
  display: none;
}
`,""]),o.d(e,{},{A:s})},27(r,e,o){var t=o(24),n=o.n(t),i=o(25),a=(o.n(i))()(n());a.push([r.id,`.errprop-panel {
  background: var(--jp-layout-color1);
  color: var(--jp-ui-font-color1);
  display: flex;
  flex-direction: column;
  font-size: var(--jp-ui-font-size1);
  min-width: var(--jp-sidebar-min-width);
}

.errprop-panel-title {
  border-bottom: var(--jp-border-width) solid var(--jp-border-color2);
  font-size: var(--jp-ui-font-size0);
  font-weight: 600;
  letter-spacing: 1px;
  margin: 0;
  padding: 8px 12px;
  text-transform: uppercase;
}

.errprop-panel-content {
  flex: 1;
  overflow: auto;
}

.errprop-panel-note {
  color: var(--jp-ui-font-color2);
  line-height: 1.5;
  margin: 12px;
}

.errprop-quantities {
  list-style: none;
  margin: 0;
  padding: 0;
}

.errprop-quantity {
  border-bottom: var(--jp-border-width) solid var(--jp-border-color3);
  overflow-wrap: anywhere;
  padding: 6px 12px;
  position: relative;
}

.errprop-quantity:hover {
  background: var(--jp-layout-color2);
}

.errprop-quantity button {
  background: none;
  border: 0;
  color: inherit;
  font: inherit;
  padding: 0;
  text-align: left;
}

.errprop-quantity button:enabled {
  cursor: pointer;
}

/* The whole row takes the click. */
.errprop-quantity-answer::after {
  content: "";
  inset: 0;
  position: absolute;
}

.errprop-quantity-name {
  font-weight: 600;
}

.errprop-quantity-figure {
  display: inline-block;
  font-variant-numeric: tabular-nums;
}

.errprop-quantity-details {
  color: var(--jp-ui-font-color2);
  display: flex;
  flex-wrap: wrap;
  font-size: 0.9em;
  gap: 0 8px;
  margin-top: 3px;
}

.errprop-quantity-verdict {
  border-left: 3px solid var(--jp-brand-color1);
  cursor: help;
  padding-left: 5px;
  position: relative;
}

.errprop-quantity-verdict[data-verdict="first-order"] {
  border-color: var(--jp-success-color1);
}

.errprop-quantity-verdict[data-verdict="input"],
.errprop-quantity-verdict[data-verdict="fitted"] {
  border-color: var(--jp-border-color1);
}

.errprop-quantity-verdict[data-verdict="unchecked"],
.errprop-quantity-verdict[data-verdict="some-rows-in-doubt"] {
  border-color: var(--jp-warn-color1);
}

.errprop-quantity .errprop-quantity-check:enabled {
  color: var(--jp-content-link-color);
  position: relative;
  text-decoration: underline;
}

.errprop-quantity-description {
  font-style: italic;
}
`,""]),o.d(e,{},{A:a})},28(r,e,o){var t=o(24),n=o.n(t),i=o(25),a=(o.n(i))()(n());a.push([r.id,`.errprop-report-fault {
  white-space: pre-wrap;
}
`,""]),o.d(e,{},{A:a})},25(r){r.exports=function(r){var e=[];return e.toString=function(){return this.map(function(e){var o="",t=void 0!==e[5];return e[4]&&(o+="@supports (".concat(e[4],") {")),e[2]&&(o+="@media ".concat(e[2]," {")),t&&(o+="@layer".concat(e[5].length>0?" ".concat(e[5]):""," {")),o+=r(e),t&&(o+="}"),e[2]&&(o+="}"),e[4]&&(o+="}"),o}).join("")},e.i=function(r,o,t,n,i){"string"==typeof r&&(r=[[null,r,void 0]]);var a={};if(t)for(var p=0;p<this.length;p++){var c=this[p][0];null!=c&&(a[c]=!0)}for(var l=0;l<r.length;l++){var s=[].concat(r[l]);t&&a[s[0]]||(void 0!==i&&(void 0===s[5]||(s[1]="@layer".concat(s[5].length>0?" ".concat(s[5]):""," {").concat(s[1],"}")),s[5]=i),o&&(s[2]&&(s[1]="@media ".concat(s[2]," {").concat(s[1],"}")),s[2]=o),n&&(s[4]?(s[1]="@supports (".concat(s[4],") {").concat(s[1],"}"),s[4]=n):s[4]="".concat(n)),e.push(s))}},e}},24(r){r.exports=function(r){return r[1]}},17(r){var e=[];function o(r){for(var o=-1,t=0;t<e.length;t++)if(e[t].identifier===r){o=t;break}return o}function t(r,t){for(var n={},i=[],a=0;a<r.length;a++){var p=r[a],c=t.base?p[0]+t.base:p[0],l=n[c]||0,s="".concat(c," ").concat(l);n[c]=l+1;var d=o(s),u={css:p[1],media:p[2],sourceMap:p[3],supports:p[4],layer:p[5]};if(-1!==d)e[d].references++,e[d].updater(u);else{var v=function(r,e){var o=e.domAPI(e);return o.update(r),function(e){e?(e.css!==r.css||e.media!==r.media||e.sourceMap!==r.sourceMap||e.supports!==r.supports||e.layer!==r.layer)&&o.update(r=e):o.remove()}}(u,t);t.byIndex=a,e.splice(a,0,{identifier:s,updater:v,references:1})}i.push(s)}return i}r.exports=function(r,n){var i=t(r=r||[],n=n||{});return function(r){r=r||[];for(var a=0;a<i.length;a++){var p=o(i[a]);e[p].references--}for(var c=t(r,n),l=0;l<i.length;l++){var s=o(i[l]);0===e[s].references&&(e[s].updater(),e.splice(s,1))}i=c}}},19(r){var e={};r.exports=function(r,o){var t=function(r){if(void 0===e[r]){var o=document.querySelector(r);if(window.HTMLIFrameElement&&o instanceof window.HTMLIFrameElement)try{o=o.contentDocument.head}catch(r){o=null}e[r]=o}return e[r]}(r);if(!t)throw Error("Couldn't find a style target. This probably means that the value for the 'insert' parameter is invalid.");t.appendChild(o)}},21(r){r.exports=function(r){var e=document.createElement("style");return r.setAttributes(e,r.attributes),r.insert(e,r.options),e}},20(r,e,o){r.exports=function(r){var e=o.nc;e&&r.setAttribute("nonce",e)}},18(r){r.exports=function(r){if("u"<typeof document)return{update:function(){},remove:function(){}};var e=r.insertStyleElement(r);return{update:function(o){var t,n,i;t="",o.supports&&(t+="@supports (".concat(o.supports,") {")),o.media&&(t+="@media ".concat(o.media," {")),(n=void 0!==o.layer)&&(t+="@layer".concat(o.layer.length>0?" ".concat(o.layer):""," {")),t+=o.css,n&&(t+="}"),o.media&&(t+="}"),o.supports&&(t+="}"),(i=o.sourceMap)&&"u">typeof btoa&&(t+="\n/*# sourceMappingURL=data:application/json;base64,".concat(btoa(unescape(encodeURIComponent(JSON.stringify(i))))," */")),r.styleTagTransform(t,e,r.options)},remove:function(){var r;null===(r=e).parentNode||r.parentNode.removeChild(r)}}}},22(r){r.exports=function(r,e){if(e.styleSheet)e.styleSheet.cssText=r;else{for(;e.firstChild;)e.removeChild(e.firstChild);e.appendChild(document.createTextNode(r))}}},16(r,e,o){var t=o(17),n=o.n(t),i=o(18),a=o.n(i),p=o(19),c=o.n(p),l=o(20),s=o.n(l),d=o(21),u=o.n(d),v=o(22),f=o.n(v),h=o(23),m={};m.styleTagTransform=f(),m.setAttributes=s(),m.insert=c().bind(null,"head"),m.domAPI=a(),m.insertStyleElement=u(),n()(h.A,m),h.A&&h.A.locals&&h.A.locals}}]);
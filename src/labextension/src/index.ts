import { checkingPlugin } from "./checking";
import { editorPlugin } from "./editor/plugin";
import { loadingPlugin } from "./loading";
import { panelPlugin } from "./panel/plugin";
import { reportPlugin } from "./report";
import { savedPlugin } from "./saved";
import { templatesPlugin } from "./templates";

export default [editorPlugin, checkingPlugin, loadingPlugin, panelPlugin, reportPlugin, savedPlugin, templatesPlugin];

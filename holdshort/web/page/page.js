// The monitor.
import { request } from "./api.js";
import { liveView } from "./live.js";

const OFFLINE = { status: "offline", message: "The monitor has stopped, or this address lacks its secret. The game does not depend on it." };
const ask = () => request("state").then((response) => response.json()).catch(() => OFFLINE);

document.querySelector("main").append(liveView({ ask, remedy: "If the game has crashed, go on with: holdshort play --resume" }));

import { textsIn } from "./topics.js";

export default textsIn("ja");

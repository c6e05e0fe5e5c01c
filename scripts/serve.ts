// Serves the playground alone on $PORT, or on 8080, or on any free port if that is taken.
import { serve } from "./site";

const { PORT } = process.env;
const { url } = PORT
  ? await serve("/", Number(PORT))
  : await serve("/", 8080).catch(() => serve("/"));
console.log(`Macrolens is at ${url}  (Ctrl+C stops it)`);

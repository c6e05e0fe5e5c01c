import words from "../../../public/keywords.txt";

export const KEYWORDS = new Set(words.trim().split(/\s+/));

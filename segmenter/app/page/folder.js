import { get } from "./server.js";

/**
 * @typedef {object} Folder
 * @property {string} folder
 * @property {string[]} recordings
 * @property {string[][]} languages pairs of a code and a name
 * @property {Record<string, string>} missing how to install each extra that is not there
 * @property {number} labels_without_sound
 * @property {boolean} is_cut_short
 * @property {number} most_bytes
 *
 * @typedef {{recording: string, purpose: string, state: string, message: string, share: number | null}} Piece
 */

/** @type {Folder} */
export let folder;

export async function scanFolder() {
  folder = await get("recordings");
}

/** The work that was asked for, by recording. @param {"labels" | "results"} purpose @returns {Promise<Map<string, Piece>>} */
export async function workOn(purpose) {
  /** @type {Piece[]} */
  const pieces = (await get("work")).pieces;
  return new Map(pieces.filter((piece) => piece.purpose === purpose).map((piece) => [piece.recording, piece]));
}

/** @param {Piece | undefined} piece */
export function isUnderWay(piece) {
  return piece?.state === "waiting" || piece?.state === "running";
}

/** @param {number} seconds */
export function pause(seconds) {
  return new Promise((resolve) => setTimeout(resolve, 1000 * seconds));
}

/** The part of the address that opens a recording. @param {string} name */
export function linkTo(name) {
  return `#${encodeURIComponent(name)}`;
}

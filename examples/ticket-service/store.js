import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';

/**
 * @typedef {{ id: string, text: string, status: 'new' | 'sent' | 'sorted' | 'failed', team?: string, error?: string }} Ticket
 * @typedef {{ cursor?: string, tickets: Ticket[], handled: string[] }} State
 */

/** Stands in for your database. A save is whole or not at all, as a transaction is. */
export class Store {
  /** @param {string} path */
  constructor(path) {
    this.path = path;
    /** @type {State} */
    this.state = existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : { tickets: [], handled: [] };
  }

  /** @param {string | undefined} id @returns {Ticket | undefined} */
  find(id) {
    return this.state.tickets.find((ticket) => ticket.id === id);
  }

  /** @returns {void} */
  save() {
    writeFileSync(`${this.path}.new`, JSON.stringify(this.state), { flush: true });
    renameSync(`${this.path}.new`, this.path);
  }
}

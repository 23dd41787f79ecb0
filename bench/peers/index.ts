import type { Peer } from './peer.js';
import { step59 } from './step59/index.js';

export const PEERS: Peer[] = [step59];

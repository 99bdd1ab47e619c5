-- Shared by both engines. {serial}, {bytes} and {keyed} stand for each engine's own words.
-- Times are milliseconds since 1970. There are no foreign keys: nothing is deleted that another row names.

CREATE TABLE identities (
  did TEXT PRIMARY KEY,
  key_file TEXT NOT NULL,
  created_at BIGINT NOT NULL
);

-- The end of each identity's chain of events. Locking this row puts that identity's writes in order.
CREATE TABLE chains (
  did TEXT PRIMARY KEY,
  length BIGINT NOT NULL,
  head TEXT NOT NULL
) {keyed};

CREATE TABLE events (
  did TEXT NOT NULL,
  nonce BIGINT NOT NULL,
  place BIGINT NOT NULL,
  previous TEXT NOT NULL,
  operation TEXT NOT NULL,
  request_hash TEXT NOT NULL,
  created_at BIGINT NOT NULL,
  signature {bytes} NOT NULL,
  reply {bytes} NOT NULL,
  PRIMARY KEY (did, nonce)
);

-- The ceiling keeps sums far from overflow, which SQLite would turn into rounding.
CREATE TABLE accounts (
  did TEXT PRIMARY KEY,
  available BIGINT NOT NULL CHECK (available BETWEEN 0 AND 4611686018427387904),
  locked BIGINT NOT NULL CHECK (locked BETWEEN 0 AND 4611686018427387904),
  notices BIGINT NOT NULL
) {keyed};

-- Each row debits its source and credits its target: a DID's wallet, an order's escrow, or the mint.
CREATE TABLE ledger (
  seq {serial},
  source TEXT NOT NULL,
  target TEXT NOT NULL,
  amount BIGINT NOT NULL CHECK (amount > 0),
  cause TEXT NOT NULL,
  tx_hash TEXT,
  created_at BIGINT NOT NULL
);

CREATE TABLE notices (
  recipient TEXT NOT NULL,
  place BIGINT NOT NULL,
  about TEXT NOT NULL,
  status TEXT NOT NULL,
  cause TEXT NOT NULL,
  listing_id TEXT NOT NULL,
  order_id TEXT,
  bid_id TEXT,
  lease_id TEXT,
  dispute_id TEXT,
  created_at BIGINT NOT NULL,
  PRIMARY KEY (recipient, place)
);

-- What search reads of every match comes first, so that it never has to step over a long description.
CREATE TABLE listings (
  seq {serial},
  status TEXT NOT NULL,
  type TEXT NOT NULL,
  price BIGINT NOT NULL,
  title_words TEXT NOT NULL,
  tag_words TEXT NOT NULL,
  runs TEXT NOT NULL,
  id TEXT NOT NULL UNIQUE,
  seller TEXT NOT NULL,
  created_at BIGINT NOT NULL,
  deadline BIGINT,
  due_at BIGINT,
  accepted_bid_id TEXT,
  max_leases BIGINT,
  title TEXT NOT NULL,
  tags TEXT NOT NULL,
  description TEXT NOT NULL
);
CREATE INDEX listings_by_status ON listings (status, seq, price);
CREATE INDEX listings_by_type ON listings (type, status, seq, price);
CREATE INDEX listings_due ON listings (due_at) WHERE due_at IS NOT NULL;

CREATE TABLE subscriptions (
  id TEXT PRIMARY KEY,
  listing_id TEXT NOT NULL,
  subscriber TEXT NOT NULL,
  UNIQUE (listing_id, subscriber)
);

CREATE TABLE reviews (
  seq {serial},
  listing_id TEXT NOT NULL,
  reviewer TEXT NOT NULL,
  rating BIGINT NOT NULL,
  comment TEXT,
  created_at BIGINT NOT NULL
);
CREATE INDEX reviews_by_listing ON reviews (listing_id, seq);

CREATE TABLE bids (
  seq {serial},
  id TEXT NOT NULL UNIQUE,
  listing_id TEXT NOT NULL,
  bidder TEXT NOT NULL,
  amount BIGINT NOT NULL,
  status TEXT NOT NULL,
  created_at BIGINT NOT NULL,
  message TEXT NOT NULL
);
CREATE INDEX bids_by_listing ON bids (listing_id, seq);
CREATE INDEX bids_by_bidder ON bids (bidder, seq);

-- An order's row is also the lock for its lease, invocations and dispute.
CREATE TABLE orders (
  seq {serial},
  id TEXT NOT NULL UNIQUE,
  type TEXT NOT NULL,
  listing_id TEXT NOT NULL,
  buyer TEXT NOT NULL,
  seller TEXT NOT NULL,
  amount BIGINT NOT NULL,
  held BIGINT NOT NULL CHECK (held >= 0),
  status TEXT NOT NULL,
  created_at BIGINT NOT NULL,
  due_at BIGINT,
  lease_id TEXT,
  dispute_id TEXT,
  history TEXT NOT NULL
);
CREATE INDEX orders_by_buyer ON orders (buyer, seq);
CREATE INDEX orders_by_seller ON orders (seller, seq);
CREATE INDEX orders_due ON orders (due_at) WHERE due_at IS NOT NULL;

CREATE TABLE deliveries (
  order_id TEXT PRIMARY KEY,
  digest TEXT NOT NULL,
  submission TEXT,
  envelope TEXT NOT NULL
);

CREATE TABLE leases (
  id TEXT PRIMARY KEY,
  order_id TEXT NOT NULL,
  listing_id TEXT NOT NULL,
  price BIGINT NOT NULL,
  max_invocations BIGINT NOT NULL,
  total BIGINT NOT NULL,
  completed BIGINT NOT NULL,
  pending BIGINT NOT NULL,
  status TEXT NOT NULL,
  paused_by TEXT
);
CREATE INDEX leases_running ON leases (listing_id) WHERE status <> 'terminated';

CREATE TABLE invocations (
  seq {serial},
  id TEXT NOT NULL UNIQUE,
  lease_id TEXT NOT NULL,
  listing_id TEXT NOT NULL,
  buyer TEXT NOT NULL,
  status TEXT NOT NULL,
  attempts BIGINT NOT NULL,
  created_at BIGINT NOT NULL,
  wait_until BIGINT NOT NULL,
  offer_at BIGINT NOT NULL,
  due_at BIGINT NOT NULL,
  ended_at BIGINT,
  failure TEXT,
  input TEXT NOT NULL,
  output TEXT
);
CREATE INDEX invocations_by_lease ON invocations (lease_id, seq);
CREATE INDEX invocations_waiting ON invocations (listing_id, seq) WHERE status = 'pending';
CREATE INDEX invocations_due ON invocations (due_at) WHERE status = 'pending';

CREATE TABLE providers (
  listing_id TEXT PRIMARY KEY,
  present_until BIGINT NOT NULL
) {keyed};

CREATE TABLE disputes (
  seq {serial},
  id TEXT NOT NULL UNIQUE,
  order_id TEXT NOT NULL,
  claimant TEXT NOT NULL,
  amount BIGINT NOT NULL,
  status TEXT NOT NULL,
  created_at BIGINT NOT NULL,
  outcome TEXT,
  arbiter TEXT,
  reason TEXT NOT NULL,
  evidence TEXT,
  response TEXT,
  response_evidence TEXT,
  ruling TEXT
);

-- One row, with the random id that signatures name.
CREATE TABLE market (
  id TEXT PRIMARY KEY
);

-- What was signed. Events from before this format have neither, and only a signed call has a signature base.
ALTER TABLE events ADD COLUMN request {bytes};
ALTER TABLE events ADD COLUMN signature_base TEXT;

-- Periods count from 0 at created_at, and spent belongs to the period that is stored beside it.
CREATE TABLE allowances (
  seq {serial},
  id TEXT NOT NULL UNIQUE,
  owner TEXT NOT NULL,
  agent TEXT NOT NULL,
  amount BIGINT NOT NULL,
  max_spend BIGINT,
  renew_seconds BIGINT,
  expires_at BIGINT,
  created_at BIGINT NOT NULL,
  is_revoked BIGINT NOT NULL,
  is_used BIGINT NOT NULL,
  period BIGINT NOT NULL,
  spent BIGINT NOT NULL CHECK (spent BETWEEN 0 AND amount)
);
CREATE INDEX allowances_by_owner ON allowances (owner, seq);
CREATE INDEX allowances_by_agent ON allowances (agent, seq);

-- These three are set only for an order that an allowance paid for.
ALTER TABLE orders ADD COLUMN payer TEXT;
ALTER TABLE orders ADD COLUMN allowance_id TEXT;
ALTER TABLE orders ADD COLUMN allowance_period BIGINT;
CREATE INDEX orders_by_payer ON orders (payer, seq) WHERE payer IS NOT NULL;
ALTER TABLE orders ADD COLUMN is_private BIGINT NOT NULL DEFAULT 0;

ALTER TABLE disputes ADD COLUMN responder TEXT;

-- Each set of terms is stored once, under the hash of its JSON, and never changes.
CREATE TABLE terms (
  hash TEXT PRIMARY KEY,
  json TEXT NOT NULL
);
ALTER TABLE listings ADD COLUMN terms_hash TEXT;
CREATE INDEX listings_taking_bids ON listings (seller) WHERE type = 'task' AND status = 'active';

ALTER TABLE orders ADD COLUMN terms_hash TEXT;
ALTER TABLE orders ADD COLUMN evaluator TEXT;
ALTER TABLE orders ADD COLUMN bid_id TEXT;
ALTER TABLE orders ADD COLUMN invocation_id TEXT;
ALTER TABLE orders ADD COLUMN is_reviewed BIGINT NOT NULL DEFAULT 0;
CREATE INDEX orders_by_evaluator ON orders (evaluator, seq) WHERE evaluator IS NOT NULL;

-- For the to-do list, whose cost must follow what is open and not a trader's whole history.
CREATE INDEX orders_to_deliver ON orders (seller) WHERE status IN ('paid', 'accepted') AND lease_id IS NULL;
CREATE INDEX orders_to_confirm ON orders (buyer) WHERE status = 'delivered';
CREATE INDEX orders_in_dispute ON orders (due_at) WHERE status = 'disputed';

-- A delivery that is sent back moves here.
CREATE TABLE revisions (
  order_id TEXT NOT NULL,
  number BIGINT NOT NULL,
  reason TEXT NOT NULL,
  requested_by TEXT NOT NULL,
  tx_hash TEXT NOT NULL,
  created_at BIGINT NOT NULL,
  digest TEXT NOT NULL,
  submission TEXT,
  envelope TEXT NOT NULL,
  PRIMARY KEY (order_id, number)
);

ALTER TABLE reviews ADD COLUMN order_status TEXT;

-- Only a thread's last message has an awaited_until.
CREATE TABLE messages (
  seq {serial},
  id TEXT NOT NULL UNIQUE,
  listing_id TEXT NOT NULL,
  trader TEXT NOT NULL,
  sender TEXT NOT NULL,
  recipient TEXT NOT NULL,
  created_at BIGINT NOT NULL,
  awaited_until BIGINT,
  text TEXT NOT NULL
);
CREATE INDEX messages_by_thread ON messages (listing_id, trader, seq);
CREATE INDEX messages_by_sender ON messages (sender, seq);
CREATE INDEX messages_by_recipient ON messages (recipient, seq);
CREATE INDEX messages_awaited ON messages (recipient, awaited_until) WHERE awaited_until IS NOT NULL;
ALTER TABLE notices ADD COLUMN message_id TEXT;

-- A trader's record shares its account's row, and so its lock.
ALTER TABLE accounts ADD COLUMN sales_completed BIGINT NOT NULL DEFAULT 0;
ALTER TABLE accounts ADD COLUMN sales_undelivered BIGINT NOT NULL DEFAULT 0;
ALTER TABLE accounts ADD COLUMN sales_lost BIGINT NOT NULL DEFAULT 0;
ALTER TABLE accounts ADD COLUMN purchases_completed BIGINT NOT NULL DEFAULT 0;
ALTER TABLE accounts ADD COLUMN purchases_undelivered BIGINT NOT NULL DEFAULT 0;
ALTER TABLE accounts ADD COLUMN purchases_lost BIGINT NOT NULL DEFAULT 0;
ALTER TABLE accounts ADD COLUMN partners BIGINT NOT NULL DEFAULT 0;
ALTER TABLE accounts ADD COLUMN ratings BIGINT NOT NULL DEFAULT 0;
ALTER TABLE accounts ADD COLUMN stars BIGINT NOT NULL DEFAULT 0;

CREATE TABLE partners (
  did TEXT NOT NULL,
  partner TEXT NOT NULL,
  PRIMARY KEY (did, partner)
) {keyed};

CREATE TABLE shared_keys (
  order_id TEXT NOT NULL,
  party TEXT NOT NULL,
  envelope TEXT NOT NULL,
  PRIMARY KEY (order_id, party)
);

-- Until when a refund is on its buyer's to-do list.
ALTER TABLE orders ADD COLUMN awaited_until BIGINT;
CREATE INDEX orders_awaited ON orders (buyer, awaited_until) WHERE awaited_until IS NOT NULL;

-- Content in the blob store. An upload is open, then delivered, then ended with its order; or removing.
CREATE TABLE uploads (
  id TEXT PRIMARY KEY,
  order_id TEXT NOT NULL,
  seller TEXT NOT NULL,
  label TEXT NOT NULL,
  size BIGINT NOT NULL,
  state TEXT NOT NULL,
  ticket TEXT NOT NULL,
  due_at BIGINT
);
CREATE INDEX uploads_by_order ON uploads (order_id);
CREATE INDEX uploads_by_seller ON uploads (seller);
CREATE INDEX uploads_due ON uploads (due_at);

CREATE TABLE parts (
  upload_id TEXT NOT NULL,
  place BIGINT NOT NULL,
  hash TEXT NOT NULL,
  envelope_id TEXT,
  content_hash TEXT,
  envelope TEXT,
  PRIMARY KEY (upload_id, place)
);

-- Names the blob store that all servers of this database must share.
CREATE TABLE blob_store (
  only_row BIGINT PRIMARY KEY,
  mark TEXT NOT NULL
);

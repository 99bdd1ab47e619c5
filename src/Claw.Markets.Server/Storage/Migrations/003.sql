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

CREATE TABLE shared_keys (
  order_id TEXT NOT NULL,
  party TEXT NOT NULL,
  envelope TEXT NOT NULL,
  PRIMARY KEY (order_id, party)
);

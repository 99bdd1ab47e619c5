-- What an order that an allowance paid for has given back, so that its spending can be summed without the ledger.
ALTER TABLE orders ADD COLUMN returned BIGINT NOT NULL DEFAULT 0;
UPDATE orders SET returned = back.total
FROM (
  SELECT o.id, SUM(l.amount) AS total
  FROM ledger l JOIN orders o ON o.id = l.source AND o.payer = l.target
  GROUP BY o.id
) AS back
WHERE back.id = orders.id;

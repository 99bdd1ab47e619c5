-- Works out this format's columns for the rows of an older one, which had no allowances and no reopened tasks.
UPDATE orders SET bid_id = (SELECT accepted_bid_id FROM listings l WHERE l.id = orders.listing_id) WHERE type = 'task';

CREATE TEMPORARY TABLE endings AS
SELECT o.buyer, o.seller,
  CASE WHEN o.status IN ('confirmed', 'reviewed') OR d.outcome = 'release' OR (o.status = 'settled' AND e.completed > 0) THEN 1 ELSE 0 END AS completed,
  CASE WHEN o.status = 'refunded' AND NOT EXISTS (SELECT 1 FROM deliveries v WHERE v.order_id = o.id) THEN 1 ELSE 0 END AS undelivered,
  CASE WHEN d.outcome = 'refund' THEN 1 ELSE 0 END AS seller_lost,
  CASE WHEN d.outcome = 'release' THEN 1 ELSE 0 END AS buyer_lost
FROM orders o LEFT JOIN disputes d ON d.id = o.dispute_id LEFT JOIN leases e ON e.id = o.lease_id;

UPDATE accounts SET sales_completed = s.completed, sales_undelivered = s.undelivered, sales_lost = s.lost
FROM (SELECT seller, SUM(completed) AS completed, SUM(undelivered) AS undelivered, SUM(seller_lost) AS lost FROM endings GROUP BY seller) s
WHERE s.seller = accounts.did;

UPDATE accounts SET purchases_completed = s.completed, purchases_undelivered = s.undelivered, purchases_lost = s.lost
FROM (SELECT buyer, SUM(completed - buyer_lost) AS completed, SUM(undelivered) AS undelivered, SUM(buyer_lost) AS lost FROM endings GROUP BY buyer) s
WHERE s.buyer = accounts.did;

INSERT INTO partners (did, partner)
SELECT seller, buyer FROM endings WHERE completed = 1 UNION SELECT buyer, seller FROM endings WHERE completed = 1 AND buyer_lost = 0;

UPDATE accounts SET partners = s.total FROM (SELECT did, COUNT(*) AS total FROM partners GROUP BY did) s WHERE s.did = accounts.did;

UPDATE accounts SET ratings = s.total, stars = s.stars
FROM (
  SELECT COALESCE(b.bidder, l.seller) AS did, COUNT(*) AS total, SUM(r.rating) AS stars
  FROM reviews r JOIN listings l ON l.id = r.listing_id LEFT JOIN bids b ON b.id = l.accepted_bid_id
  GROUP BY COALESCE(b.bidder, l.seller)
) s
WHERE s.did = accounts.did;

DROP TABLE endings;

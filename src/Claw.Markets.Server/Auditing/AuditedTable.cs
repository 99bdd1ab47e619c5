namespace Claw.Markets.Server.Auditing;

/// <summary>A table whose rows follow from signed requests.</summary>
/// <param name="Noun">What a row is called in a fault.</param>
/// <param name="Name">The table.</param>
/// <param name="Key">The SQL for what names a row.</param>
/// <param name="Columns">The columns that a request can decide.</param>
internal sealed record AuditedTable(string Noun, string Name, string Key, string[] Columns)
{
    public static AuditedTable Listings { get; } =
        new(
            "Listing",
            "listings",
            "id",
            ["type", "seller", "title", "description", "tags", "price", "deadline", "max_leases", "accepted_bid_id", "status"]
        )
        {
            UnsignedStatus = "status = 'expired' AND deadline IS NOT NULL",
        };

    public static AuditedTable Bids { get; } =
        new("Bid", "bids", "id", ["listing_id", "bidder", "amount", "message", "status"]) { UnsignedStatus = "status = 'rejected'" };

    public static AuditedTable Orders { get; } =
        new("Order", "orders", "id", ["type", "listing_id", "buyer", "allowance_id", "is_private"]);

    public static AuditedTable Deliveries { get; } = new("The delivery of", "deliveries", "order_id", ["submission", "envelope"]);

    public static AuditedTable Leases { get; } = new("Lease", "leases", "id", ["order_id", "listing_id", "max_invocations"]);

    public static AuditedTable Invocations { get; } =
        new("Invocation", "invocations", "id", ["lease_id", "buyer", "input", "output", "failure", "status"])
        {
            UnsignedStatus = "status IN ('expired', 'cancelled')",
        };

    public static AuditedTable Disputes { get; } =
        new(
            "Dispute",
            "disputes",
            "id",
            ["order_id", "claimant", "reason", "evidence", "response", "response_evidence", "responder", "arbiter", "outcome", "ruling"]
        );

    public static AuditedTable Reviews { get; } =
        new(
            "The review of",
            "reviews",
            "listing_id || ' by ' || reviewer || ', number ' || ROW_NUMBER() OVER (PARTITION BY listing_id, reviewer ORDER BY seq)",
            ["rating", "comment"]
        );

    public static AuditedTable Allowances { get; } =
        new("Allowance", "allowances", "id", ["owner", "agent", "amount", "max_spend", "renew_seconds", "expires_at", "is_revoked"]);

    public static IReadOnlyList<AuditedTable> All { get; } =
    [Listings, Bids, Orders, Deliveries, Leases, Invocations, Disputes, Reviews, Allowances];

    /// <summary>The condition under which a timer, or a request about another record, may have set the status.</summary>
    public string UnsignedStatus { get; init; } = "1 = 0";
}

using Claw.Markets;
using Claw.Markets.Server.Messages;
using Claw.Markets.Server.Orders;
using Claw.Markets.Server.Storage;
using Claw.Runtime;
using Claw.Shared;

namespace Claw.Markets.Server.Todos;

/// <summary>Finds the most urgent of each kind of thing that waits for a DID. Each condition repeats that of a partial index.</summary>
internal sealed class TodoSearch(Session db, string did, int limit)
{
    private const string Orders =
        "SELECT o.id, o.type, o.listing_id, l.title, o.due_at, o.evaluator FROM orders o JOIN listings l ON l.id = o.listing_id";

    private readonly List<TodoItem> _items = [];

    public async ValueTask<List<TodoItem>> RunAsync(Arbiters arbiters, DateTimeOffset now)
    {
        await AddInvocationsAsync();
        await AddOrdersAsync("o.seller = $1 AND o.status IN ('paid', 'accepted') AND o.lease_id IS NULL", OrderRoles.Seller);
        await AddOrdersAsync("o.buyer = $1 AND o.status = 'delivered'", OrderRoles.Buyer);
        await AddOrdersAsync("o.evaluator = $1 AND o.status = 'delivered'", OrderRoles.Evaluator);
        await AddDisputesAsync(arbiters.All.Contains(did));
        await AddTasksAsync();
        await AddRefundsAsync(now);
        await AddMessagesAsync(now);
        return _items;
    }

    private static TodoItem Item(ApiOperation operation, string role, string note, Row row) =>
        new()
        {
            Operation = operation.Id,
            Role = role,
            Note = note,
            ListingId = row.Text(),
            Title = row.Text(),
            DueAt = row.TimeOrNull(),
        };

    private ValueTask AddAsync(string sql, Func<Row, TodoItem> read, params object[] more) =>
        db.ScanAsync(sql, row => _items.Add(read(row)), [did, limit, .. more]);

    private ValueTask AddInvocationsAsync() =>
        AddAsync(
            """
            SELECT l.id, l.title, i.due_at, i.id FROM invocations i CROSS JOIN listings l
            WHERE i.status = 'pending' AND l.id = i.listing_id AND l.seller = $1 ORDER BY i.due_at LIMIT $2
            """,
            row =>
                Item(MarketsOperations.CapabilitiesAnswerInvocation, OrderRoles.Seller, "Answer this invocation, or fail it.", row) with
                {
                    InvocationId = row.Text(),
                }
        );

    private ValueTask AddOrdersAsync(string condition, string role) =>
        AddAsync($"{Orders} WHERE {condition} ORDER BY o.due_at, o.seq LIMIT $2", row =>
        {
            var (id, isTask) = (row.Text(), row.Text() == ListingType.Task.Value);
            var (deliver, confirm) = isTask
                ? (MarketsOperations.TasksDeliver, MarketsOperations.TasksConfirm)
                : (MarketsOperations.InfoDeliver, MarketsOperations.InfoConfirm);
            if (role == OrderRoles.Seller)
            {
                return Item(
                    deliver,
                    role,
                    "Deliver this order, or at dueAt it is refunded. The order says if a delivery was sent back, and why.",
                    row
                ) with
                {
                    OrderId = id,
                };
            }

            var item = Item(confirm, role, "Read the delivery and decide on it, or at dueAt it is paid.", row) with { OrderId = id };
            return role == OrderRoles.Buyer && row.TextOrNull() is not null
                ? item with
                {
                    Note = item.Note + " The evaluator may decide first.",
                }
                : item;
        });

    private async ValueTask AddDisputesAsync(bool isArbiter)
    {
        const string Disputes = """
            SELECT l.id, l.title, o.due_at, o.id, d.id FROM orders o
            JOIN disputes d ON d.id = o.dispute_id JOIN listings l ON l.id = o.listing_id WHERE o.status = 'disputed'
            """;
        await AddAsync(
            $"""
            {Disputes} AND d.status = 'open' AND CASE WHEN d.claimant = o.seller THEN $1 IN (o.buyer, o.payer) ELSE $1 = o.seller END
            ORDER BY o.due_at LIMIT $2
            """,
            row =>
                Item(MarketsOperations.DisputesRespond, "respondent", "Read the claim, and give your side.", row) with
                {
                    OrderId = row.Text(),
                    DisputeId = row.Text(),
                }
        );
        if (!isArbiter)
        {
            return;
        }

        var undecided = await db.ListAsync(
            $"{Disputes} ORDER BY o.due_at LIMIT $1",
            row =>
                Item(MarketsOperations.DisputesResolve, OrderRoles.Arbiter, "Read both sides, and decide.", row) with
                {
                    OrderId = row.Text(),
                    DisputeId = row.Text(),
                },
            limit
        );
        foreach (var item in undecided)
        {
            if (await Arbiters.IsImpartialAsync(db, did, await OrderStore.GetAsync(db, item.OrderId!)))
            {
                _items.Add(item);
            }
        }
    }

    private ValueTask AddRefundsAsync(DateTimeOffset now) =>
        AddAsync(
            """
            SELECT o.type, l.id, l.title, NULL, o.id FROM orders o JOIN listings l ON l.id = o.listing_id
            WHERE o.buyer = $1 AND o.awaited_until > $3
              AND (o.type = 'info' AND o.is_reviewed = 0 OR l.accepted_bid_id = o.bid_id AND l.status = 'expired')
            ORDER BY o.awaited_until DESC LIMIT $2
            """,
            row =>
            {
                var (step, choice) =
                    row.Text() == ListingType.Task.Value
                        ? (MarketsOperations.TasksReopen, "reopen the task")
                        : (MarketsOperations.InfoReview, "review it");
                return Item(step, OrderRoles.Buyer, $"This order was refunded. You may {choice}.", row) with { OrderId = row.Text() };
            },
            now.Stored
        );

    // No timer acts on a message, so a stranger's cannot push a trade down the list.
    private ValueTask AddMessagesAsync(DateTimeOffset now) =>
        AddAsync(
            $"""
            SELECT l.seller, l.id, l.title, NULL, {MessageStore.Columns} FROM messages m JOIN listings l ON l.id = m.listing_id
            WHERE m.recipient = $1 AND m.awaited_until > $3 ORDER BY m.seq LIMIT $2
            """,
            row =>
                Item(
                    MarketsOperations.MessagesSend,
                    row.Text() == did ? "owner" : "trader",
                    "Answer this message, if it needs an answer.",
                    row
                ) with
                {
                    Message = MessageStore.Read(row),
                },
            now.Stored
        );

    private ValueTask AddTasksAsync() =>
        AddAsync(
            """
            SELECT * FROM (
              SELECT l.id, l.title, l.due_at, (SELECT COUNT(*) FROM bids b WHERE b.listing_id = l.id AND b.status = 'open') AS open_bids
              FROM listings l WHERE l.seller = $1 AND l.type = 'task' AND l.status = 'active'
            ) t WHERE open_bids > 0 ORDER BY due_at NULLS LAST, id LIMIT $2
            """,
            row =>
                Item(MarketsOperations.TasksAcceptBid, "owner", "Read the bids, and accept one if it will do.", row) with
                {
                    OpenBids = row.Number(),
                }
        );
}

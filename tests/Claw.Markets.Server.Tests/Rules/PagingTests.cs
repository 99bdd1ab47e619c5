namespace Claw.Markets.Server.Tests.Rules;

/// <summary>An item that matches throughout a walk comes exactly once, whatever else changes.</summary>
public abstract class PagingTests(Engine engine) : MarketTest(engine)
{
    private MarketsClient SellersClient => Market.Connect(new(Seller.Did, Seller.Passphrase));

    [SkippableFact]
    public async Task A_loop_that_acts_on_each_order_sees_them_all()
    {
        var listing = await Seller.Sell(1);
        var orders = await RepeatAsync(51, () => Buyer.Buy(listing));

        List<string> seen = [];
        await foreach (var order in SellersClient.Orders.ListAllAsync(new() { Status = OrderStatus.Paid }))
        {
            seen.Add(order.Id);
            await Seller.Deliver(listing, order.Id).Ok();
        }

        Assert.Equal(orders, seen);
    }

    [SkippableTheory]
    [InlineData(null, null, null)]
    [InlineData(null, "createdAt", "asc")]
    [InlineData(null, "price", "asc")]
    [InlineData(null, "price", "desc")]
    [InlineData("tide", null, null)]
    [InlineData("tide", null, "asc")]
    [InlineData("tide", "price", null)]
    [InlineData("tide", "createdAt", null)]
    [InlineData("tide tabels moon", null, null, "best")]
    public async Task A_search_keeps_its_order_while_listings_come_go_and_change_their_price_and_title(
        string? q,
        string? sortBy,
        string? sortOrder,
        string match = "all"
    )
    {
        var random = new Random(15);
        string[] titles = ["Tide", "Tide tables", "Moon"];
        var listings = await RepeatAsync(14, () => Seller.Sell(random.Next(1, 5), titles[random.Next(3)], "tide"));
        var query = new Markets.Operations.SearchParameters
        {
            Q = q,
            Match = new(match),
            SortBy = sortBy is null ? default(SortBy?) : new(sortBy),
            SortOrder = sortOrder is null ? default(SortOrder?) : new(sortOrder),
        };
        var expected = (await SellersClient.SearchAsync(query)).Listings.Select(listing => listing.Id);

        List<string> seen = [];
        await foreach (var found in SellersClient.SearchAllAsync(query with { Limit = 3 }).Where(found => listings.Contains(found.Id)))
        {
            seen.Add(found.Id);
            await Seller.Sell(random.Next(1, 5), titles[random.Next(3)], "tide");
            foreach (var other in random.GetItems([.. listings], 3))
            {
                await Seller
                    .Write($"listings/{other}/actions/update", new { price = random.Next(1, 5), title = titles[random.Next(3)] })
                    .Ok();
            }

            await Seller.Write($"listings/{found.Id}/actions/pause").Ok();
        }

        Assert.Equal(expected, seen);
    }

    [SkippableFact]
    public async Task Every_paged_operation_gives_a_cursor_that_a_new_item_does_not_shift()
    {
        var (listing, task) = (await Seller.Sell(1), await Buyer.OfferTask());
        var (capability, lease, _) = await ActiveLease();
        string[] walked =
        [
            await WalkAsync("search", "listings", () => Seller.Sell(), page => Wire.Get("search?" + page)),
            await WalkAsync("info.list", "listings", () => Seller.Sell(), page => Wire.Get("info?" + page)),
            await WalkAsync("tasks.list", "listings", () => Seller.OfferTask(), page => Wire.Get("tasks?" + page)),
            await WalkAsync("capabilities.list", "listings", () => Seller.OfferCapability(), page => Wire.Get("capabilities?" + page)),
            await WalkAsync(
                "tasks.getBids",
                "bids",
                async () => await (await Wire.NewTrader()).Bid(task, 5).Ok(),
                page => Wire.Get($"tasks/{task}/bids?{page}")
            ),
            await WalkAsync(
                "tasks.listMyBids",
                "bids",
                async () => await Stranger.Bid(await Buyer.OfferTask(), 5).Ok(),
                page => Stranger.Read("my/bids", page)
            ),
            await WalkAsync(
                "capabilities.getLeaseDetail",
                "usage",
                () => Buyer.Invoke(lease).Ok(),
                page => Wire.Get($"capabilities/leases/{lease}?{page}")
            ),
            await WalkAsync(
                "capabilities.listMyLeases",
                "leases",
                () => Buyer.Lease(capability, 1).Ok(),
                page => Buyer.Read("my/leases", page)
            ),
            await WalkAsync("messages.list", "messages", () => Buyer.Say(listing, "Hello").Ok(), page => Buyer.Read("my/messages", page)),
            await WalkAsync("orders.list", "orders", () => Buyer.Buy(listing), page => Buyer.Read("my/orders", page)),
            await WalkAsync(
                "disputes.list",
                "disputes",
                async () => await Buyer.Dispute(await Buyer.Buy(listing)).Ok(),
                page => Buyer.Read("my/disputes", page)
            ),
            await WalkAsync("allowances.list", "allowances", () => Buyer.Allow(Stranger, 1), page => Buyer.Read("my/allowances", page)),
            await WalkAsync("listings.getReviews", "reviews", ReviewAsync, page => Wire.Get($"listings/{listing}/reviews?{page}")),
        ];

        var paged = MarketsTools
            .All.Where(tool => tool.Arguments.Any(argument => argument.Name == "offset"))
            .Select(tool => tool.Operation.Id);
        Assert.Equal(paged.Order(), walked.Order());

        async Task ReviewAsync()
        {
            var orderId = await Buyer.Buy(listing);
            await Seller.Deliver(listing, orderId).Ok();
            await Buyer.Write($"info/{listing}/actions/confirm", new { orderId }).Ok();
            await Buyer
                .Write(
                    $"info/{listing}/actions/review",
                    new
                    {
                        orderId,
                        rating = 5,
                        comment = orderId,
                    }
                )
                .Ok();
        }
    }

    [SkippableFact]
    public async Task A_cursor_of_another_order_or_a_made_up_one_is_refused()
    {
        await RepeatAsync(2, () => Seller.Sell());
        var cursor = await Wire.Get("search?limit=1").Get("nextCursor");

        await Wire.Get($"search?sortBy=price&cursor={cursor}").Invalid("/cursor");
        await Wire.Get("search?cursor=n_1'--").Invalid("/cursor");
        await Buyer.Read("my/orders", new { cursor = "n_99999999999999999999" }).Invalid("/cursor");
    }

    /// <summary>The newest first.</summary>
    private static async Task<List<string>> RepeatAsync(int count, Func<Task<string>> make)
    {
        List<string> made = [];
        while (made.Count < count)
        {
            made.Insert(0, await make());
        }

        return made;
    }

    private static async Task<string> WalkAsync(string operation, string items, Func<Task> add, Func<Page, Task<Reply>> read)
    {
        await add();
        await add();
        var whole = await read(new(100)).Ok();
        var first = await read(new(1)).Ok();
        Assert.Equal(whole[items + ".1"], await read(new(1, offset: 1)).Get(items + ".0"));

        await add();
        Assert.Equal(whole[items + ".1"], await read(new(1, offset: 7, first["nextCursor"])).Get(items + ".0"));
        Assert.Null(whole["nextCursor"]);
        return operation;
    }

    [System.Diagnostics.CodeAnalysis.SuppressMessage("Style", "IDE1006", Justification = "These are the names on the wire.")]
    private sealed record Page(int limit, int offset = 0, string cursor = null)
    {
        public override string ToString() => $"limit={limit}&offset={offset}" + (cursor is null ? "" : $"&cursor={cursor}");
    }

    public sealed class OnSqlite() : PagingTests(Engine.Sqlite);

    public sealed class OnPostgres() : PagingTests(Engine.Postgres);
}

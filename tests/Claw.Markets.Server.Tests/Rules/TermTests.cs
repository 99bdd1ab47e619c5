using System.Text;
using System.Text.Json.Nodes;

namespace Claw.Markets.Server.Tests.Rules;

public abstract class TermTests(Engine engine) : MarketTest(engine)
{
    private static JsonNode City =>
        JsonNode.Parse("""{"type":"object","required":["city"],"properties":{"city":{"$id":"#/properties/city","type":"string"}}}""");

    [SkippableFact]
    public async Task An_order_keeps_the_promise_that_it_was_placed_under()
    {
        await Seller
            .Publish("info", new { deliverWithinSeconds = (long)Options.DeliveryTimeout.TotalSeconds + 1 })
            .Invalid("/deliverWithinSeconds");
        var listing = await Seller.Publish("info", new { deliverWithinSeconds = 600 }).Get("listingId");
        var order = await Buyer.Buy(listing);
        await Seller.Write($"listings/{listing}/actions/update", new { deliverWithinSeconds = 9000 }).Ok();
        await Seller.Write($"listings/{listing}/actions/update", new { maxRevisions = 1 }).Invalid("/maxRevisions");

        await Pass(TimeSpan.FromSeconds(599));
        Assert.Equal(
            ("paid", "600"),
            (await Buyer.StatusOf(order), await Buyer.Read($"my/orders/{order}").Get("terms.deliverWithinSeconds"))
        );
        await Pass(TimeSpan.FromSeconds(1));
        Assert.Equal("refunded", await Buyer.StatusOf(order));
    }

    [SkippableFact]
    public async Task A_plain_result_must_follow_the_schema()
    {
        var (task, _) = await AwardedTask(new { resultSchema = City });
        Task<Reply> Deliver(byte[] content) =>
            Seller.Write($"tasks/{task}/actions/deliver", new { delivery = new { envelope = Trader.Envelope(content) } });

        foreach (var wrong in (string[])["""{"city":5""", """{"city":5}""", "{}", "Dover", """{"city":5,"city":"Dover"}"""])
        {
            Assert.Contains("resultSchema", (await Deliver(Encoding.UTF8.GetBytes(wrong)).Refused(422, "ENVELOPE_INVALID")).Text);
        }

        await Deliver([.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes("{\"city\":\r\n\"Dover\"}")]).Ok();
    }

    [SkippableFact]
    public async Task A_wrong_input_is_refused_and_a_wrong_output_costs_nothing()
    {
        var capability = await Seller.Publish("capabilities", new { inputSchema = City, outputSchema = City }).Get("listingId");
        var lease = await Buyer.Lease(capability, 3).Get("leaseId");
        await Seller.Write($"listings/{capability}/actions/update", new { inputSchema = new { required = new[] { "town" } } }).Ok();
        Task<Reply> Invoke(object city) => Buyer.Write($"capabilities/leases/{lease}/actions/invoke", new { input = new { city } });

        await Invoke(5).Invalid("/input/city");
        await Buyer.Call(capability, new { city = "Dover" }).Invalid("/input/town");
        var invocation = await Invoke("Dover").Get("invocationId");
        var answer = await Seller.Write($"capabilities/invocations/{invocation}/actions/answer", new { output = new { city = 5 } }).Ok();

        Assert.Equal("failed", answer["status"]);
        Assert.Contains("city", answer["failure"]);
        Assert.Null((await Buyer.Read($"my/invocations/{invocation}").Ok())["output"]);
        await Buyer.OnLease(lease, "terminate").Ok();
        await AssertFunds((0, 0), 0);
    }

    [SkippableTheory]
    [InlineData("answer", 2)]
    [InlineData("fail", 0)]
    [InlineData("expire", 0)]
    public async Task A_single_call_leaves_nothing_locked(string ending, long fee)
    {
        var capability = await Seller.OfferCapability();
        await Buyer
            .Write($"capabilities/{capability}/actions/call", new { input = new { }, maxAmount = 1 })
            .Refused(409, "AMOUNT_ABOVE_LIMIT");
        var call = await Buyer.Call(capability).Ok();
        await AssertFunds((-2, 2), 0);
        Assert.Equal(["capabilities.answerInvocation"], await Seller.Todo());
        var taken = await Seller.Take(capability).Ok();
        await Buyer.Invoke(taken["invocation.leaseId"]).Refused(409, "LEASE_LIMIT_REACHED");
        await Seller.OnLease(taken["invocation.leaseId"], "pause").Refused(409, "LEASE_INVALID_STATE");

        await (
            ending == "expire"
                ? Pass(Options.InvocationTimeout)
                : Seller
                    .Write($"capabilities/invocations/{call["invocationId"]}/actions/{ending}", new { output = new { }, reason = "R" })
                    .Ok()
        );

        await AssertFunds((-fee, 0), fee);
        Assert.Equal(("settled", "0"), (await Buyer.StatusOf(call["orderId"]), await Buyer.Read("my/leases").Get("total")));
    }

    [SkippableFact]
    public async Task A_single_call_waits_for_its_answer()
    {
        var capability = await Seller.OfferCapability();
        var taking = Seller.Take(capability, waitSeconds: 30);
        await UntilPolling();

        var calling = Buyer.Call(capability, waitSeconds: 30);
        await Seller.Answer(await taking.Get("invocation.id")).Ok();

        Assert.Equal("the", await calling.Get("output.text"));
        await AssertFunds((-2, 0), 2);
    }

    [SkippableTheory]
    [InlineData("""{"$ref":"#"}""")]
    [InlineData("""{"$defs":{"a":{"allOf":[{"$ref":"#/$defs/b"}]},"b":{"not":{"$ref":"#/$defs/a"}}},"$ref":"#/$defs/a"}""")]
    [InlineData("""{"$ref":"file:///etc/hostname"}""")]
    [InlineData("""{"$ref":"http://127.0.0.1:9/schema.json"}""")]
    [InlineData("""{"$ref":"#/$defs/none"}""")]
    [InlineData("""{"type":"text"}""")]
    [InlineData("""{"required":"city"}""")]
    [InlineData("""{"pattern":"("}""")]
    [InlineData("huge")]
    public async Task A_schema_that_cannot_be_used_is_refused_when_published(string schema)
    {
        var json = JsonNode.Parse(schema == "huge" ? $$"""{"description":"{{new string('a', 33_000)}}"}""" : schema);

        await Seller.Publish("capabilities", new { inputSchema = json }).Invalid("/inputSchema");
        await Buyer.Publish("tasks", new { resultSchema = json }).Invalid("/resultSchema");
        await Seller
            .Write($"listings/{await Seller.OfferCapability()}/actions/update", new { outputSchema = json })
            .Invalid("/outputSchema");
    }

    [SkippableFact]
    public async Task A_schema_that_would_match_for_years_is_cut_off()
    {
        var levels = new JsonObject { ["d50"] = new JsonObject { ["type"] = "null" } };
        for (var level = 0; level < 50; level++)
        {
            levels[$"d{level}"] = JsonNode.Parse($$"""{"anyOf":[{"$ref":"#/$defs/d{{level + 1}}"},{"$ref":"#/$defs/d{{level + 1}}"}]}""");
        }

        JsonNode[] schemas =
        [
            new JsonObject { ["$defs"] = levels, ["$ref"] = "#/$defs/d0" },
            JsonNode.Parse("""{"properties":{"texts":{"items":{"pattern":"^(?=(a+)+$)(a*)*\\2b"}}}}"""),
        ];

        foreach (var inputSchema in schemas)
        {
            var capability = await Seller.Publish("capabilities", new { inputSchema }).Get("listingId");
            await Buyer
                .Call(capability, new { texts = Enumerable.Repeat(new string('a', 60) + "!", 5000) })
                .Refused(400, "INVALID_REQUEST");
        }

        await AssertFunds((0, 0), 0);
    }

    public sealed class OnSqlite() : TermTests(Engine.Sqlite);

    public sealed class OnPostgres() : TermTests(Engine.Postgres);
}

using System.Text;
using Claw.Core;
using Claw.Markets;
using Claw.Runtime;

namespace Claw.Benchmarks.Server;

/// <summary>
/// Purchases by buyers who hold their keys. wrk cannot sign, and would take processor time from the server if it did, so the client
/// signs a file of calls before each run.
/// </summary>
internal sealed class SignedPurchases(MarketsClient[] buyers, string[] listings)
{
    private const int CallsPerSecond = 15_000;

    public Work Work => new("signed purchase", Workload.FileOf("signed"), CountOrdersAsync) { Prepare = SignAsync };

    public static async Task<SignedPurchases> StartAsync(Uri market, int traders, string[] listings)
    {
        var visitor = new MarketsClient(market);
        var identities = await Task.WhenAll(Enumerable.Range(0, traders).Select(_ => visitor.RegisterIdentityAsync(SigningKey.Create())));
        return new([.. identities.Select(visitor.WithIdentity)], listings);
    }

    private async Task SignAsync(int seconds)
    {
        var nonce = Wrk.TakeNonces();
        await using var file = File.CreateText(Work.Calls);
        for (var number = 0; number < seconds * CallsPerSecond; number++)
        {
            var buyer = buyers[number % buyers.Length];
            var path = MarketsOperations.InfoPurchase.Path.Replace("{id}", listings[number % listings.Length]);
            var body = $"{{\"did\":\"{buyer.Identity}\",\"nonce\":{nonce + number}}}";
            using var request = new HttpRequestMessage(HttpMethod.Post, new Uri(buyer.Connection.BaseAddress, path))
            {
                Content = new StringContent(body, Encoding.UTF8),
            };
            await ((IRequestSigner)buyer.Identity).SignAsync(buyer.Connection, MarketsOperations.InfoPurchase, request, default);
            await file.WriteLineAsync(
                $"{path}\t{body}\t{string.Concat(request.Headers.NonValidated.Select(header => $"{header.Key}: {header.Value}|"))}"
            );
        }
    }

    private async Task<long> CountOrdersAsync() =>
        (await Task.WhenAll(buyers.Select(buyer => buyer.Orders.ListAsync(new() { Role = TradeRole.Buyer, Limit = 1 })))).Sum(page =>
            page.Total
        );
}

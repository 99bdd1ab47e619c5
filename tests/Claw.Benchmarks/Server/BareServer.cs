using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace Claw.Benchmarks.Server;

/// <summary>Kestrel with one endpoint and nothing else, which serializes one of the market's replies anew for every call.</summary>
internal static partial class BareServer
{
    public static Task<ServerProcess> StartAsync(string reply) => ServerProcess.StartAsync(Environment.ProcessPath, "--bare", reply);

    public static async Task RunAsync(string json)
    {
        var reply = JsonSerializer.Deserialize(json, Shapes.Default.Reply);
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.Services.AddRoutingCore();
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0").ConfigureKestrel(kestrel => kestrel.AddServerHeader = false);
        await using var app = builder.Build();
        app.Map("{*path}", context => context.Response.WriteAsJsonAsync(reply, Shapes.Default.Reply));
        await app.StartAsync();
        Console.WriteLine(ServerProcess.Greeting + app.Urls.First());
        await Task.Delay(Timeout.Infinite);
    }

    /// <summary>The members of a listing, a page and the receipts. Those that a reply lacks are null, and are not written.</summary>
    private sealed record Reply(
        string Id,
        string Type,
        string Title,
        string Description,
        long? Price,
        string[] Tags,
        string Seller,
        string Status,
        long? CreatedAt,
        Reply[] Listings,
        long? Total,
        string NextCursor,
        string OrderId,
        string ListingId,
        long? Amount,
        string TxHash,
        TraderFigures Record
    );

    private sealed record TraderFigures(long Completed, long Undelivered, long DisputesLost, long Partners, double? Rating);

    [JsonSourceGenerationOptions(
        PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow
    )]
    [JsonSerializable(typeof(Reply))]
    private sealed partial class Shapes : JsonSerializerContext;
}

using System.Security.Cryptography;
using System.Text.Json;
using Claw.Core;

namespace Claw.Markets.Mcp.Tests;

/// <summary>RFC 9421 against an implementation that is not ours, in both directions.</summary>
public sealed class OtherSignerTests : MarketTest
{
    [SkippableFact]
    public async Task The_market_takes_its_signatures()
    {
        var seed = RandomNumberGenerator.GetBytes(32);
        using var key = SigningKey.FromSeed(seed);

        var id = await NodeAsync("sign", Market.Url.ToString(), key.Did.ToString(), Convert.ToHexString(seed));

        Assert.Equal("Marées", (await Own.Info.GetAsync(id)).Title);
        Assert.Equal((null, null), ((await Market.AuditAsync()).Fault, (await Market.Connect(new(key)).VerifyHistoryAsync()).Fault));
    }

    [SkippableFact]
    public async Task It_takes_the_clients_signatures()
    {
        var identity = (await Market.NewKeyHolderAsync()).Identity;
        HttpRequestMessage sent = null;
        var client = Intercepting("/purchase", async (send, _) =>
        {
            var response = await send();
            sent = response.RequestMessage;
            return response;
        });
        await client.WithIdentity(identity).Info.PurchaseAsync(await OfferAsync(5));

        var headers = sent.Headers.ToDictionary(header => header.Key, header => header.Value.Single());
        var request = JsonSerializer.Serialize(
            new
            {
                method = "POST",
                url = sent.RequestUri,
                headers,
            }
        );
        var key = Convert.ToHexString(identity.Did.PublicKey);

        Assert.Equal(
            ("true", "false"),
            (await NodeAsync("verify", key, request), await NodeAsync("verify", key, request.Replace("purchase", "confirm")))
        );
    }

    private static async Task<string> NodeAsync(params string[] arguments)
    {
        var info = ClawProcess.StartInfo(["signatures.mjs", .. arguments]);
        (info.FileName, info.WorkingDirectory) = ("node", Node.Folder);
        var result = await ClawProcess.RunAsync(info);
        Assert.True(result.ExitCode == 0, result.Error);
        return result.Output.Trim();
    }
}

using System.Text.Json;

namespace Claw.Markets.Mcp.Tests;

public class TypeScriptClientTests : MarketTest
{
    private static readonly string Folder = Repository.PathOf("tests/Claw.Markets.Mcp.Tests/TypeScript");

    [SkippableTheory]
    [InlineData("stdio")]
    [InlineData("http")]
    public async Task The_official_client_completes_a_trade_in_each_market(string transport)
    {
        Repository.Require(
            Directory.Exists(Path.Combine(Folder, "node_modules")),
            $"Node and the client are missing: run `npm ci` in {Folder}"
        );
        var seller = await Market.NewTraderAsync(Passphrase);
        var info = ClawAsAgent(
            "trade.mjs",
            transport,
            ClawProcess.Executable,
            JsonSerializer.Serialize(new[] { OwnDid, seller.Identity.Did.ToString() })
        );
        (info.FileName, info.WorkingDirectory) = ("node", Folder);

        var result = await ClawProcess.RunAsync(info);

        Assert.True(result.ExitCode == 0, result.Error);
        var wallet = await Own.Wallets.GetAsync(OwnDid);
        Assert.Equal((10_000 - 50 - 80 - 5, 0), (wallet.Available, wallet.Locked));
    }
}

using System.Formats.Tar;
using System.IO.Compression;
using Claw.Markets;
using Claw.Markets.Server;

namespace Claw.Cli.Tests.Project;

/// <summary>The own keys, allowances, private orders and stored content that releases from 0.2.0 on left behind.</summary>
public class ReleasedHomeTests
{
    public static TheoryData<string> Versions => [.. Release.Versions.Cast<string>().Except(["0.1.0"])];

    [Theory]
    [MemberData(nameof(Versions))]
    public async Task An_owner_and_its_agent_trade_on(string version)
    {
        var release = new Release(version);
        string Fact(string name) => (string)release.Json("home.json")[name];
        using var person = new Person();
        await using (var archive = new GZipStream(File.OpenRead(release.PathOf("home.tar.gz")), CompressionMode.Decompress))
        {
            await TarFile.ExtractToDirectoryAsync(archive, person.Folder.Path, overwriteFiles: false);
        }

        var options = new MarketOptions { DataFolder = person.Folder.PathOf("home/market") };
        await using var server = await MarketServer.StartAsync(options, "http://127.0.0.1:0");
        foreach (var profile in Directory.GetFiles(person.Folder.PathOf("home/profiles"), "*.json"))
        {
            var home = person.Folder.PathOf("home").Replace('\\', '/');
            File.WriteAllText(profile, File.ReadAllText(profile).Replace("\"URL", $"\"{server.Urls[0]}").Replace("\"HOME", $"\"{home}"));
        }

        MarketsClient Connect(string name) =>
            new(server.Urls[0], MarketIdentity.FromKeyFile(person.Folder.PathOf($"home/keys/{name}.json")));
        var (owner, worker) = (Connect("owner"), Connect("worker"));
        var placed = (await owner.Orders.GetAsync(Fact("private"))).CreatedAt;
        var spending = await owner.Allowances.GetSpendingAsync(Fact("allowance"), new() { Steps = 1, Until = placed.AddHours(1) });
        Assert.Equal((60, 3), (spending.Steps[0].Spent, spending.Steps[0].Orders));
        Assert.Equal("Nine fathoms", await person.ValueAsync("text", $"receive {Fact("private")} --profile owner"));
        Assert.Equal(new byte[800_000], (await owner.ReceiveAsync(Fact("stored"))).Content);
        Assert.Equal("In metres?", Assert.Single((await worker.Messages.ListAsync()).Messages).Text);
        Assert.Contains("Brest", (await owner.ReceiveAsync(Fact("revised"), new() { Revision = 1 })).Text);

        var purchase = $"info purchase {Fact("listing")} --allowance-id {Fact("allowance")} --profile agent";
        Assert.Equal("10", await person.ValueAsync("allowanceLeft", purchase));
        await Assert.ThrowsAsync<MarketsException>(() => worker.DeliverAsync(Fact("revised"), Deliverable.FromText("{}")));
        await worker.DeliverAsync(Fact("revised"), Deliverable.FromText("""{"port": "Dover"}"""));
        await owner.Tasks.ConfirmAsync(Fact("task"));
        Assert.Null((await owner.VerifyHistoryAsync()).Fault);
        Assert.Null((await MarketAdministration.AuditAsync(options)).Fault);
    }
}

using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Claw.Cli.Connection;
using Claw.Core;

namespace Claw.Cli.Selling;

/// <summary>What one sale keeps between runs: its listings, and the invocations that must not run again. One process has it at a time.</summary>
internal sealed class SaleState : IDisposable
{
    private const int MaxFileBytes = 4 * 1024 * 1024;
    private static readonly TimeSpan StartsKept = TimeSpan.FromDays(30);

    private readonly string _folder;
    private readonly FileStream _lock;
    private readonly Dictionary<string, string> _listings = [];

    private SaleState(string folder, FileStream held) => (_folder, _lock) = (folder, held);

    /// <summary>The listings' ids, by their offers' keys.</summary>
    public IReadOnlyDictionary<string, string> Listings => _listings;

    private string ListingsPath => Path.Combine(_folder, "listings.json");

    public static SaleState Open(string marketId, Did seller, string source)
    {
        var folder = Path.Combine(Variables.Home, "sales", NameOf($"{marketId}\n{seller}\n{source}"));
        UserFiles.CreatePrivateFolder(folder);
        var state = new SaleState(folder, Lock(Path.Combine(folder, "lock")));
        if (File.Exists(state.ListingsPath))
        {
            UserFiles.Load(state.ListingsPath, state.Read);
        }

        foreach (
            var old in Directory
                .EnumerateFiles(folder, "*.started")
                .Where(path => File.GetLastWriteTimeUtc(path) < DateTime.UtcNow - StartsKept)
        )
        {
            File.Delete(old);
        }

        return state;
    }

    public void Remember(string key, string listingId)
    {
        _listings[key] = listingId;
        var json = new JsonObject(_listings.Select(pair => KeyValuePair.Create(pair.Key, (JsonNode?)pair.Value)));
        AtomicFile.Write(ListingsPath, Encoding.UTF8.GetBytes(json.ToJsonString()), ownerOnly: true, overwrite: true);
    }

    /// <summary>True only the first time for an invocation, and only once that is on disk.</summary>
    public bool TryStart(string invocationId)
    {
        var path = Path.Combine(_folder, NameOf(invocationId) + ".started");
        if (File.Exists(path))
        {
            return false;
        }

        AtomicFile.Write(path, [], ownerOnly: true, overwrite: false);
        return true;
    }

    public void Dispose() => _lock.Dispose();

    private static string NameOf(string text) => ContentHasher.Hash(Encoding.UTF8.GetBytes(text))[..32];

    private static FileStream Lock(string path)
    {
        try
        {
            return new(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (IOException error) when (File.Exists(path))
        {
            throw new ArgumentException("Another `claw sell` is already selling this as you. Stop that one first.", error);
        }
    }

    private bool Read(string path)
    {
        var json = JsonText.Load(path, MaxFileBytes, "list of listings");
        if (json.ValueKind != JsonValueKind.Object)
        {
            throw new FormatException("The list of listings is damaged. Delete it to publish anew.");
        }

        foreach (var member in json.EnumerateObject())
        {
            _listings[member.Name] = member.Value.ToString();
        }

        return true;
    }
}

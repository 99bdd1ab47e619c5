using Claw.Markets.Server.Search;
using Claw.Markets.Server.Storage;
using Claw.Markets.Server.Writes;

namespace Claw.Markets.Server.Traders;

/// <summary>What one change adds to a trader's record.</summary>
internal sealed class RecordUpdate : IAccountUpdate
{
    private Change? _change;

    /// <summary>By the column's name.</summary>
    public Dictionary<string, int> Additions { get; } = [];

    public string? Partner { get; set; }

    public static RecordUpdate Of(Change change, string did)
    {
        var update = change.UpdateOf<RecordUpdate>(did);
        update._change = change;
        return update;
    }

    public async ValueTask ApplyAsync(Session db, string did)
    {
        if (Additions.Count == 0)
        {
            return;
        }

        // This locks the account, so no other change adds the same partner.
        await db.ExecuteAsync($"UPDATE accounts SET changed = {db.Dialect.NextChange("accounts")} WHERE did = $1", did);
        const string Insert = "INSERT INTO partners (did, partner) VALUES ($1, $2) ON CONFLICT DO NOTHING";
        if (Partner is not null && await db.CountChangesAsync(Insert, did, Partner) > 0)
        {
            Additions["partners"] = 1;
        }

        // One more trade with a known partner moves no standing.
        var mayMove = !Additions.Keys.All(column => column.EndsWith("_completed", StringComparison.Ordinal));
        var before = mayMove ? await OwnerRecord.GetAsync(db, did) : default;
        foreach (var (column, addition) in Additions)
        {
            await db.ExecuteAsync($"UPDATE accounts SET {column} = {column} + $2 WHERE did = $1", did, addition);
        }

        if (mayMove && (await OwnerRecord.GetAsync(db, did)).Standing != before.Standing)
        {
            _change!.AfterAccounts(() => SortHistory.KeepStandingAsync(db, did, before.Standing));
        }
    }
}

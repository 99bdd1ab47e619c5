using System.Net;
using Claw.Core;
using Claw.Markets.Server.Storage;
using Claw.Markets.Server.Writes;

namespace Claw.Markets.Server.Identities;

/// <summary>Gives a key its place in the market: its encrypted file, an empty chain, and a wallet with the grant.</summary>
internal sealed class Registry(Database database, KeyRing keys, KeyWorkshop workshop, MarketOptions options, TimeProvider clock)
{
    /// <summary>Takes over the key. Gives false, and changes nothing, when the market has it already.</summary>
    public async Task<bool> AddAsync(SigningKey key, string passphrase, IPAddress from, string cause)
    {
        var added = false;
        try
        {
            var file = await workshop.RunAsync(() => KeyFile.Create(key, passphrase, options.KeyCost, clock).ToJson());
            return added = await database.WriteAsync(db => InsertAsync(new Change(db, cause, clock.GetUtcNow()), key.Did.ToString(), file));
        }
        finally
        {
            if (added)
            {
                keys.Keep(key, passphrase, from);
            }
            else
            {
                key.Dispose();
            }
        }
    }

    private async ValueTask<bool> InsertAsync(Change change, string did, string file)
    {
        var db = change.Db;
        if (await db.CountChangesAsync("INSERT INTO identities (did, key_file, created_at) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING", did, file, change.Now.Stored) == 0)
        {
            return false;
        }

        await db.ExecuteAsync("INSERT INTO chains (did, length, head) VALUES ($1, $2, $3)", did, ChainEnd.Start.Length, ChainEnd.Start.Head);
        await db.ExecuteAsync("INSERT INTO accounts (did, available, locked, notices) VALUES ($1, 0, 0, 0)", did);
        change.Books.Grant(did, options.Grant ?? 0);
        await change.PostAsync();
        return true;
    }
}

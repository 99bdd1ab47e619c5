using Claw.Core;
using Claw.Markets.Server.Ledger;
using Claw.Markets.Server.Storage;
using Claw.Markets.Server.Writes;

namespace Claw.Markets.Server.Identities;

/// <summary>Gives a key its place in the market: its encrypted file, an empty chain, and a wallet with the grant.</summary>
internal sealed class IdentityRegistry(Database database, PassphraseAuthenticator keys, KeyDerivationQueue derivations, TimeProvider clock)
{
    /// <summary>Takes over the key. Gives false, and changes nothing, when the market has it already.</summary>
    public async Task<bool> AddAsync(SigningKey key, string passphrase, CallRoute from, string cause, MarketOptions options)
    {
        var added = false;
        try
        {
            var file = await derivations.RunAsync(() => KeyFile.Create(key, passphrase, options.KeyCost, clock).ToJson());
            added = await database.WriteAsync(db =>
                InsertAsync(new Change(db, cause, clock.GetUtcNow()), key.Did.ToString(), file, options.Grant ?? 0)
            );
            return added;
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

    /// <summary>The same for a key that stays with its owner.</summary>
    public Task<bool> AddAsync(string did, string cause, MarketOptions options) =>
        database.WriteAsync(db => InsertAsync(new Change(db, cause, clock.GetUtcNow()), did, IdentityStore.NoKeyFile, options.Grant ?? 0));

    private static async ValueTask<bool> InsertAsync(Change change, string did, string file, long grant)
    {
        if (!await IdentityStore.TryAddAsync(change.Db, did, file, change.Now))
        {
            return false;
        }

        await EventStore.StartChainAsync(change.Db, did);
        await WalletStore.OpenAsync(change.Db, did);
        Transfers.Grant(change, did, grant);
        await change.PostAsync();
        return true;
    }
}

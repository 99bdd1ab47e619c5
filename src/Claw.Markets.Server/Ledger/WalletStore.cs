using Claw.Markets.Server.Storage;
using Claw.Runtime.AspNetCore;

namespace Claw.Markets.Server.Ledger;

internal static class WalletStore
{
    public static ValueTask OpenAsync(Session db, string did) =>
        db.ExecuteAsync("INSERT INTO accounts (did, available, locked, notices) VALUES ($1, 0, 0, 0)", did);

    public static async ValueTask<Wallet> GetAsync(Session db, string did, string rowLock = RowLock.None) =>
        await db.FindAsync(
            "SELECT available, locked FROM accounts WHERE did = $1" + rowLock,
            row => new Wallet
            {
                Did = did,
                Available = row.Number(),
                Locked = row.Number(),
            },
            did
        ) ?? throw new ProblemException(MarketsErrors.WalletNotFound);

    /// <summary>Changes a wallet, unless that would overdraw it.</summary>
    public static async ValueTask<bool> TryAddAsync(Session db, string did, long available, long locked)
    {
        const string Update = "UPDATE accounts SET available = available + $2, locked = locked + $3 WHERE did = $1 AND available + $2 >= 0";
        return await db.CountChangesAsync(Update, did, available, locked) > 0;
    }
}

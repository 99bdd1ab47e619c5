using Claw.Markets.Server.Storage;
using Claw.Runtime.AspNetCore;

namespace Claw.Markets.Server.Records;

internal static class Wallets
{
    public static async ValueTask<Wallet> GetAsync(Session db, string did, string rowLock = RowLock.None) =>
        await db.FindAsync(
            "SELECT available, locked FROM accounts WHERE did = $1" + rowLock, row => new Wallet { Did = did, Available = row.Number(), Locked = row.Number() }, did)
        ?? throw new ProblemException(MarketsErrors.WalletNotFound);
}

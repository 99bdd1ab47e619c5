using Claw.Markets.Server.Storage;
using Claw.Markets.Server.Writes;
using Claw.Runtime.AspNetCore;

namespace Claw.Markets.Server.Ledger;

/// <summary>All money moves through here, between the mint, wallets and escrows. It takes effect when the change is posted.</summary>
internal static class Transfers
{
    /// <summary>The ledger account that grants come from.</summary>
    public const string Mint = "mint";

    /// <summary>The cause of an operator's grant.</summary>
    public const string GrantCause = "grant";

    public static void Grant(Change change, string did, long amount)
    {
        change.UpdateOf<BalanceUpdate>(did).Available += amount;
        Record(change, Mint, did, amount);
    }

    /// <summary>Moves tokens from a wallet into an escrow.</summary>
    public static void Lock(Change change, string escrow, string payer, long amount)
    {
        var wallet = change.UpdateOf<BalanceUpdate>(payer);
        wallet.Available -= amount;
        wallet.Locked += amount;
        wallet.IsAnothers = payer != change.Caller;
        Record(change, payer, escrow, amount);
    }

    /// <summary>Moves tokens from the escrow that the payer filled to a wallet.</summary>
    public static void Release(Change change, string escrow, string payer, string payee, long amount)
    {
        change.UpdateOf<BalanceUpdate>(payer).Locked -= amount;
        change.UpdateOf<BalanceUpdate>(payee).Available += amount;
        Record(change, escrow, payee, amount);
    }

    // Entries are numbered under the accounts' locks, so that a replay meets each wallet's entries in their true order.
    private static void Record(Change change, string source, string target, long amount)
    {
        if (amount == 0)
        {
            return;
        }

        const string Insert = "INSERT INTO ledger (source, target, amount, cause, tx_hash, created_at) VALUES ($1, $2, $3, $4, $5, $6)";
        var txHash = change.IsSigned ? change.TxHash : null;
        change.AfterAccounts(() => change.Db.ExecuteAsync(Insert, source, target, amount, change.Cause, txHash, change.Now.Stored));
    }

    private sealed class BalanceUpdate : IAccountUpdate
    {
        public long Available { get; set; }

        public long Locked { get; set; }

        /// <summary>Whether the caller spends from a wallet that is not its own.</summary>
        public bool IsAnothers { get; set; }

        public async ValueTask ApplyAsync(Session db, string did)
        {
            if (!await WalletStore.TryAddAsync(db, did, Available, Locked))
            {
                var wallet = await WalletStore.GetAsync(db, did);
                var whose = IsAnothers ? " in the wallet of the allowance's owner" : "";
                throw new ProblemException(
                    MarketsErrors.InsufficientBalance,
                    $"This needs {-Available} tokens, and {wallet.Available} are available{whose}."
                );
            }
        }
    }
}

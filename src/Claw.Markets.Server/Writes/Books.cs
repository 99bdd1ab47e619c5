using Claw.Markets.Server.Records;
using Claw.Markets.Server.Storage;
using Claw.Runtime.AspNetCore;

namespace Claw.Markets.Server.Writes;

/// <summary>
/// The transfers and notices of one change; all money moves through here. They are posted last and in the order of DIDs,
/// so that two trades never wait for each other's accounts. An account's lock also keeps its inbox in commit order.
/// </summary>
internal sealed class Books
{
    /// <summary>The ledger account that grants come from.</summary>
    public const string Mint = "mint";

    /// <summary>The largest amount that every JSON reader holds exactly.</summary>
    public const long MaxAmount = (1L << 53) - 1;

    private readonly List<(string Source, string Target, long Amount)> _transfers = [];
    private readonly SortedList<string, Account> _accounts = new(StringComparer.Ordinal);

    public void Grant(string did, long amount)
    {
        AccountOf(did).Available += amount;
        Record(Mint, did, amount);
    }

    /// <summary>Moves an order's amount from its buyer's wallet into its escrow.</summary>
    public void Lock(Order order)
    {
        AccountOf(order.Buyer).Available -= order.Amount;
        AccountOf(order.Buyer).Locked += order.Amount;
        Record(order.Buyer, order.Id, order.Amount);
    }

    /// <summary>Moves tokens from an order's escrow to a wallet, and gives the order as it then stands.</summary>
    public Order Pay(Order order, string did, long amount)
    {
        AccountOf(order.Buyer).Locked -= amount;
        AccountOf(did).Available += amount;
        Record(order.Id, did, amount);
        return order with { Held = order.Held - amount };
    }

    public void Notify(string did, Notice notice) => AccountOf(did).Notices.Add(notice);

    public async ValueTask PostAsync(Session db, string cause, string? txHash, DateTimeOffset now)
    {
        foreach (var (did, account) in _accounts)
        {
            var updated = await db.CountChangesAsync(
                "UPDATE accounts SET available = available + $2, locked = locked + $3, notices = notices + $4 WHERE did = $1 AND available + $2 >= 0",
                did, account.Available, account.Locked, account.Notices.Count);
            if (updated > 0)
            {
                await Notices.AppendAsync(db, did, account.Notices);
            }
            else if (account.Available != 0)
            {
                // An arbiter may be named before it has an account, and then only misses a notice.
                var wallet = await Wallets.GetAsync(db, did);
                throw new ProblemException(MarketsErrors.InsufficientBalance, $"This needs {-account.Available} tokens, and {wallet.Available} are available.");
            }
        }

        foreach (var (source, target, amount) in _transfers)
        {
            await db.ExecuteAsync(
                "INSERT INTO ledger (source, target, amount, cause, tx_hash, created_at) VALUES ($1, $2, $3, $4, $5, $6)", source, target, amount, cause, txHash, now.Stored);
        }
    }

    private void Record(string source, string target, long amount)
    {
        if (amount != 0)
        {
            _transfers.Add((source, target, amount));
        }
    }

    private Account AccountOf(string did) => _accounts.TryGetValue(did, out var account) ? account : _accounts[did] = new();

    private sealed class Account
    {
        public long Available { get; set; }

        public long Locked { get; set; }

        public List<Notice> Notices { get; } = [];
    }
}

using Claw.Markets.Server.Identities;
using Claw.Markets.Server.Storage;
using Claw.Runtime;
using Claw.Runtime.AspNetCore;

namespace Claw.Markets.Server.Writes;

/// <summary>One change to the market, in one transaction: what causes it, who makes it, and when.</summary>
/// <param name="db">The transaction.</param>
/// <param name="cause">The operation's id, or the timer's name.</param>
/// <param name="now">The market's time.</param>
/// <param name="signer">The caller. A timer and the operator have none.</param>
/// <param name="txHash">The hash of the caller's event.</param>
internal sealed class Change(Session db, string cause, DateTimeOffset now, Signer? signer = null, string? txHash = null)
{
    public Session Db => db;

    public string Cause => cause;

    public DateTimeOffset Now => now;

    public bool IsSigned => signer is not null;

    /// <summary>The caller's DID, or text that is nobody's.</summary>
    public string Caller => signer?.Did ?? "";

    public string TxHash => txHash ?? "";

    public Books Books { get; } = new();

    /// <summary>The state in which the spec has this operation create a resource.</summary>
    public string Start(Lifecycle lifecycle) => lifecycle.For(cause).First(transition => transition.From.Count == 0).To!;

    /// <summary>Refuses a caller whose role the spec does not allow for this operation, whatever the state.</summary>
    public void RequireRole(Lifecycle lifecycle, string? role)
    {
        var transitions = lifecycle.For(cause);
        if (IsSigned && (role is null || (transitions.Any() && !transitions.Any(transition => transition.By.Contains(role)))))
        {
            var roles = transitions.SelectMany(transition => transition.By).Distinct().DefaultIfEmpty("parties");
            throw new ProblemException(MarketsErrors.Forbidden, $"Only the {string.Join(" or the ", roles)} may call {cause} here.");
        }
    }

    /// <summary>The state that the spec's table gives for this cause and role. A wrong party is refused before a wrong state.</summary>
    public string Move(Lifecycle lifecycle, string state, string? role, ApiError wrongState)
    {
        RequireRole(lifecycle, role);
        if (lifecycle.For(cause).FirstOrDefault(transition => transition.From.Contains(state)) is { } move)
        {
            return move.To ?? state;
        }

        var needed = string.Join(" or ", lifecycle.For(cause).SelectMany(transition => transition.From));
        throw new ProblemException(wrongState, needed.Length > 0 ? $"The status is {state}, and {cause} needs {needed}." : $"{cause} does not apply to a {lifecycle.Name}.");
    }

    /// <summary>A notice of this change. The inbox gives it its cursor.</summary>
    public Notice NoticeOf(Lifecycle about, string status, string listingId) =>
        new() { Cursor = 0, About = about.Name, Status = status, Cause = cause, ListingId = listingId, CreatedAt = now };

    /// <summary>Tells everyone named, except the caller, who has the reply.</summary>
    public void Notify(Notice notice, params IEnumerable<string> recipients)
    {
        foreach (var recipient in recipients.Distinct().Where(recipient => recipient != Caller))
        {
            Books.Notify(recipient, notice);
        }
    }

    /// <summary>Writes the transfers and notices. It is the last step of a change.</summary>
    public ValueTask PostAsync() => Books.PostAsync(db, cause, txHash, now);
}

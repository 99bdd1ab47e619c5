using Claw.Runtime;
using Claw.Runtime.AspNetCore;

namespace Claw.Markets.Server.Writes;

internal static class Refusals
{
    /// <summary>A fault that the schema cannot see, in the form that the stubs give to those that it can.</summary>
    public static ProblemException Invalid(string member, string detail) =>
        new(MarketsErrors.InvalidRequest, $"{member} {detail}.") { Faults = [new Fault("/" + member, detail)] };

    public static ProblemException NotAParty(string what) => new(MarketsErrors.Forbidden, $"Only the parties to this {what} may read it.");
}

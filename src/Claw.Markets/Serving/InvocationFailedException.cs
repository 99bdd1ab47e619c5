namespace Claw.Markets;

/// <summary>
/// Thrown by a provider's handler to fail an invocation with a reason that the consumer reads.
/// The text of any other exception stays private.
/// </summary>
/// <param name="reason">Why there is no answer.</param>
public sealed class InvocationFailedException(string reason) : Exception(reason);

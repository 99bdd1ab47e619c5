namespace Claw.Runtime;

/// <summary>A call failed. Each generated client throws its own subclass, and nothing else but cancellation.</summary>
/// <param name="failure">What went wrong.</param>
public class ApiException(ApiFailure failure) : Exception(failure.Message, failure.Cause)
{
    /// <summary>All that is known about the failure.</summary>
    public ApiFailure Failure { get; } = failure;

    /// <summary>The HTTP status, or 0 when no reply came.</summary>
    public int Status => Failure.Status;

    /// <summary>The values at fault, when the request was invalid.</summary>
    public IReadOnlyList<Fault> Faults => Failure.Faults;

    /// <summary>The reply's body as the model that the spec declares for its status, when it is one.</summary>
    public object? Error => Failure.Error;
}

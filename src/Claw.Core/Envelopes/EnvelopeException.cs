namespace Claw.Core;

/// <summary>An envelope could not be made, signed or opened.</summary>
public sealed class EnvelopeException : Exception
{
    /// <summary>An error that is not a failed check.</summary>
    public EnvelopeException(string message, Exception? innerException = null)
        : base(message, innerException) { }

    internal EnvelopeException(EnvelopeVerification verification)
        : base($"The envelope is not valid. {verification}") => Verification = verification;

    /// <summary>The checks, when one of them is the cause.</summary>
    public EnvelopeVerification? Verification { get; }
}

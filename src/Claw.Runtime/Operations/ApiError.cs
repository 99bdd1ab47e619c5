namespace Claw.Runtime;

/// <summary>One entry of a spec's catalogue of errors.</summary>
/// <param name="Code">The code that programs match on.</param>
/// <param name="Status">Its HTTP status, or 0 when it arises in the client.</param>
/// <param name="Description">What happened.</param>
/// <param name="Advice">The way on.</param>
public sealed record ApiError(string Code, int Status, string Description, string? Advice = null)
{
    /// <summary>The request breaks the contract.</summary>
    public static ApiError InvalidRequest { get; } = new("INVALID_REQUEST", 400, "The request is not valid.", "Mend the values named and call again.");

    /// <summary>Credentials are missing or wrong.</summary>
    public static ApiError Unauthorized { get; } = new("UNAUTHORIZED", 401, "The credentials are missing or wrong.");

    /// <summary>The body is larger than the server takes.</summary>
    public static ApiError PayloadTooLarge { get; } = new("PAYLOAD_TOO_LARGE", 413, "The request is too large.");

    /// <summary>The body has a media type that the operation does not take.</summary>
    public static ApiError UnsupportedMediaType { get; } = new("UNSUPPORTED_MEDIA_TYPE", 415, "The body's media type is not supported.");

    /// <summary>The server failed.</summary>
    public static ApiError InternalError { get; } = new("INTERNAL_ERROR", 500, "The server failed. Its log has the cause.");

    /// <summary>The server could not be reached, or its reply did not arrive.</summary>
    public static ApiError ConnectionFailed { get; } = new("CONNECTION_FAILED", 0, "The server could not be reached.", "Check the address, and that the server is running.");

    /// <summary>The reply breaks the contract.</summary>
    public static ApiError InvalidResponse { get; } = new("INVALID_RESPONSE", 0, "The reply does not fit the contract.", "Check that the address is the right server's.");
}

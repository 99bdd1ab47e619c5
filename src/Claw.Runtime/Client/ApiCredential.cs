using System.Text;

namespace Claw.Runtime;

/// <summary>The secret for one security scheme. The generated <c>…Credentials</c> class makes these by name.</summary>
public sealed class ApiCredential
{
    /// <summary>An API key or a token.</summary>
    public ApiCredential(string scheme, string secret)
        : this(scheme, _ => new(secret)) { }

    /// <summary>A user name and password, for HTTP basic authentication.</summary>
    public ApiCredential(string scheme, string user, string password)
        : this(scheme, Convert.ToBase64String(Encoding.UTF8.GetBytes($"{user}:{password}"))) { }

    /// <summary>A token that changes; it is asked for before each call.</summary>
    public ApiCredential(string scheme, Func<CancellationToken, ValueTask<string>> getSecret) => (Scheme, GetSecret) = (scheme, getSecret);

    /// <summary>The name of the security scheme in the spec.</summary>
    public string Scheme { get; }

    internal Func<CancellationToken, ValueTask<string>> GetSecret { get; }
}

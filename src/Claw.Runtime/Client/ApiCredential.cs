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

    private ApiCredential(string scheme, OAuthTokens tokens) => (Scheme, Tokens) = (scheme, tokens);

    /// <summary>The name of the security scheme in the spec.</summary>
    public string Scheme { get; }

    internal Func<CancellationToken, ValueTask<string>>? GetSecret { get; }

    internal OAuthTokens? Tokens { get; }

    /// <summary>A user name and password that change; they are asked for before each call.</summary>
    public static ApiCredential ForUser(string scheme, Func<CancellationToken, ValueTask<(string User, string Password)>> getLogin) =>
        new(scheme, async cancellationToken =>
        {
            var (user, password) = await getLogin(cancellationToken).ConfigureAwait(false);
            return Convert.ToBase64String(Encoding.UTF8.GetBytes($"{user}:{password}"));
        });

    /// <summary>
    /// OAuth's client credentials. Tokens are fetched when needed, kept in this object, and renewed before they end or after a 401.
    /// </summary>
    /// <param name="scheme">The name of the security scheme in the spec.</param>
    /// <param name="clientId">The client's id.</param>
    /// <param name="clientSecret">The client's secret.</param>
    /// <param name="tokenUrl">Where to get a token; absolute, or relative to the client's address.</param>
    /// <param name="scope">The scopes to ask for, with spaces between them. The default is what each operation demands.</param>
    public static ApiCredential ForOAuthClient(
        string scheme,
        string clientId,
        string clientSecret,
        string tokenUrl,
        string? scope = null
    ) => new(scheme, new OAuthTokens(clientId, clientSecret, tokenUrl, scope));
}

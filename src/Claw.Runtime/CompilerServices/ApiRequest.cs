using System.ComponentModel;
using System.Net.ServerSentEvents;
using System.Text;
using System.Text.Json;

namespace Claw.Runtime.CompilerServices;

/// <summary>One call, from its arguments to its result. For generated code.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class ApiRequest
{
    private static readonly UriCreationOptions AsWritten = new() { DangerousDisablePathAndQueryCanonicalization = true };

    private readonly ApiConnection connection;
    private readonly string[] path;
    private StringBuilder? query;
    private List<(string Name, string Value)>? headers;
    private string? cookies;
    private byte[]? body;
    private Dictionary<string, FileContent>? files;
    private string accept;

    internal ApiRequest(ApiConnection connection, ApiOperation operation)
    {
        (this.connection, Operation, accept) = (connection, operation, operation.Accept);
        path = [connection.Root, .. operation.Template.EscapedParts];
        if (operation.Template.FixedQuery.Length > 0)
        {
            AddQuery(operation.Template.FixedQuery);
        }
    }

    internal ApiOperation Operation { get; }

    /// <summary>False when the body holds a stream, which can be read only once.</summary>
    internal bool CanRepeat => files is not { Count: > 0 };

    /// <summary>
    /// Whether it has a password, a context or a credential that a redirect would keep. HttpClient drops Authorization by itself.
    /// </summary>
    internal bool HoldsSecrets
    {
        get => field || Operation.Body?.HoldsPassword == true;
        private set;
    }

    /// <summary>Sets the parameter with this key.</summary>
    public ApiRequest With<T>(string key, JsonCodec<T> codec, T value)
    {
        var parameter = Find(key);
        if (value is null || (value is string && parameter is { Location: ParameterLocation.Path, Style: ParameterStyle.Simple }))
        {
            SetPath(parameter, Uri.EscapeDataString(value as string ?? ""));
        }
        else
        {
            Set(parameter, codec.ToElement(value));
        }

        return this;
    }

    /// <summary>Sets the parameters that this model holds under their keys.</summary>
    public ApiRequest WithParameters(IJsonModel? parameters)
    {
        if (parameters is not null)
        {
            foreach (var member in parameters.ToJsonElement().EnumerateObject())
            {
                Set(Find(member.Name), member.Value);
            }
        }

        return this;
    }

    /// <summary>Sets the body. Null sends none, unless the operation requires one.</summary>
    public ApiRequest WithBody<T>(JsonCodec<T> codec, T value)
    {
        if (value is null && !Operation.Body!.IsRequired)
        {
            return this;
        }

        files = Operation.Body!.Kind is ContentKind.Multipart or ContentKind.Binary ? [] : null;
        using var scope = new WireScope(WireDirection.Request, files);
        using var buffer = JsonBuffer.Rent();
        codec.Write(buffer.Writer, value);
        return WithJson(buffer.Written.ToArray());
    }

    /// <summary>Makes the call and ignores the reply's body.</summary>
    public Task SendAsync(CancellationToken cancellationToken) => ReadAsync(static _ => 0, cancellationToken);

    /// <summary>Makes the call and reads its JSON. An empty body reads as null.</summary>
    public Task<T> ReadAsync<T>(JsonCodec<T> codec, CancellationToken cancellationToken) =>
        connection.SendAsync(
            this,
            (Codec: codec, connection.StallTimeout),
            static async (response, state, cancellationToken) =>
            {
                using (response)
                {
                    using var bytes = await ResponseBodies
                        .ReadWholeAsync(response, state.StallTimeout, cancellationToken)
                        .ConfigureAwait(false);
                    return state.Codec.Parse(bytes.Count == 0 ? "null"u8 : bytes.Span);
                }
            },
            cancellationToken
        );

    /// <summary>Makes the call and has <paramref name="read"/> make the result.</summary>
    public Task<T> ReadAsync<T>(Func<ApiReply, T> read, CancellationToken cancellationToken) =>
        connection.SendAsync(
            this,
            (Operation, read, connection.StallTimeout),
            static async (response, state, cancellationToken) =>
            {
                using (response)
                {
                    using var bytes = await ResponseBodies
                        .ReadWholeAsync(response, state.StallTimeout, cancellationToken)
                        .ConfigureAwait(false);
                    return state.read(new(state.Operation, response, bytes.Span.ToArray()));
                }
            },
            cancellationToken
        );

    /// <summary>Makes the call and returns once the headers are in, with the body still to be read.</summary>
    public Task<FileContent> DownloadAsync(CancellationToken cancellationToken) =>
        connection.SendAsync(
            this,
            connection.StallTimeout,
            static async (response, stallTimeout, cancellationToken) =>
            {
                var headers = response.Content.Headers;
                var stream = await response.Content.ReadAsStreamAsync(cancellationToken).ConfigureAwait(false);
                return new FileContent(new StallLimitedStream(stream, stallTimeout))
                {
                    ContentType = headers.ContentType?.ToString(),
                    FileName = headers.ContentDisposition?.FileNameStar ?? headers.ContentDisposition?.FileName?.Trim('"'),
                };
            },
            cancellationToken
        );

    /// <summary>Makes the call and yields its server-sent events as they come.</summary>
    public IAsyncEnumerable<SseItem<T>> ReadEventsAsync<T>(JsonCodec<T> codec, CancellationToken cancellationToken)
    {
        accept = "text/event-stream";
        return ResponseBodies.ReadEventsAsync(connection, this, codec, cancellationToken);
    }

    internal ApiRequest WithJson(byte[] json)
    {
        body = json;
        return this;
    }

    internal void Set(ApiParameter parameter, JsonElement value)
    {
        if (parameter.Location == ParameterLocation.Path)
        {
            SetPath(parameter, ParameterWriter.ToText(parameter, value));
        }
        else if (parameter.Location != ParameterLocation.Header)
        {
            foreach (var pair in ParameterWriter.ToPairs(parameter.Name, parameter.Style, parameter.Explode, value))
            {
                AddPair(parameter.Location, pair);
            }
        }
        else if (value.ValueKind != JsonValueKind.Null)
        {
            AddHeader(parameter.Name, ParameterWriter.ToText(parameter, value));
        }
    }

    /// <summary>Adds what comes from the client and not from the call: credentials and context.</summary>
    internal async ValueTask PrepareAsync(CancellationToken cancellationToken)
    {
        var credentials = connection.Options.Credentials;
        foreach (var scheme in ChooseSchemes(credentials))
        {
            var secret = await credentials
                .First(credential => credential.Scheme == scheme.Name)
                .GetSecret(cancellationToken)
                .ConfigureAwait(false);
            HoldsSecrets |= scheme is { Prefix: null, Location: not ParameterLocation.Query };
            if (scheme.Location == ParameterLocation.Header)
            {
                AddHeader(scheme.ParameterName, scheme.Prefix is null ? secret : $"{scheme.Prefix} {secret}");
            }
            else
            {
                AddPair(scheme.Location, $"{Uri.EscapeDataString(scheme.ParameterName)}={Uri.EscapeDataString(secret)}");
            }
        }

        await FillContextAsync(cancellationToken).ConfigureAwait(false);
    }

    internal async ValueTask FillContextAsync(CancellationToken cancellationToken)
    {
        if (Operation.Body is { ContextMembers: { Count: > 0 } members } && connection.Options.Context is { } source)
        {
            HoldsSecrets = true;
            body = RequestBodies.WithContext(
                body,
                members,
                await source.GetContextAsync(Operation, cancellationToken).ConfigureAwait(false)
            );
        }
    }

    internal HttpRequestMessage CreateMessage()
    {
        var address = string.Concat(path);
        var message = new HttpRequestMessage(Operation.Method, new Uri(query is null ? address : address + query, in AsWritten))
        {
            Content = body is null ? null : RequestBodies.Encode(Operation.Body!, body, files),
        };
        if (accept.Length > 0)
        {
            message.Headers.TryAddWithoutValidation("Accept", accept);
        }

        if (cookies is not null)
        {
            message.Headers.TryAddWithoutValidation("Cookie", cookies);
        }

        foreach (var (name, value) in System.Runtime.InteropServices.CollectionsMarshal.AsSpan(headers))
        {
            if (!message.Headers.TryAddWithoutValidation(name, value))
            {
                // It is a header of the content, such as Content-Language.
                message.Content ??= new ByteArrayContent([]);
                message.Content.Headers.TryAddWithoutValidation(name, value);
            }
        }

        return message;
    }

    private IReadOnlyList<SecurityScheme> ChooseSchemes(IReadOnlyList<ApiCredential> credentials)
    {
        if (credentials.Count == 0)
        {
            return [];
        }

        var known = credentials.Select(credential => credential.Scheme);
        return Operation.Security.FirstOrDefault(way => way.Count > 0 && way.All(scheme => known.Contains(scheme.Name))) ?? [];
    }

    private ApiParameter Find(string key)
    {
        for (var index = 0; index < Operation.Parameters.Count; index++)
        {
            if (Operation.Parameters[index].Key == key)
            {
                return Operation.Parameters[index];
            }
        }

        throw Invalid(key, $"is not a parameter of {Operation.Id}");
    }

    private void SetPath(ApiParameter parameter, string text)
    {
        // Servers fold these away, and the request would reach another operation.
        if (text is "" or "." or "..")
        {
            throw Invalid(parameter.Name, "must not be empty, '.' or '..'");
        }

        var parts = Operation.Template.Parts;
        for (var index = 1; index < parts.Length; index += 2)
        {
            path[index + 1] = parts[index] == parameter.Name ? text : path[index + 1];
        }
    }

    private void AddPair(ParameterLocation location, string pair)
    {
        if (location == ParameterLocation.Query)
        {
            AddQuery(pair);
        }
        else
        {
            cookies = cookies is null ? pair : $"{cookies}; {pair}";
        }
    }

    private void AddQuery(string pair) => query = (query?.Append('&') ?? new("?")).Append(pair);

    private void AddHeader(string name, string value) =>
        (headers ??= []).Add(
            value.AsSpan().ContainsAnyExceptInRange(' ', '~')
                ? throw Invalid(name, "is sent as a header, so it can hold only printable ASCII")
                : (name, value)
        );

    private ApiException Invalid(string name, string detail) => connection.Fail(ApiFailure.Invalid([new(Fault.Segment(name), detail)]));
}

using System.Net.ServerSentEvents;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Json;
using Claw.Runtime.CompilerServices;

namespace Claw.Runtime;

/// <summary>Reads the bodies of replies.</summary>
internal static class ResponseBodies
{
    /// <summary>How much of a refused or unreadable reply an exception keeps.</summary>
    public const int LongestKept = 1 << 20;

    /// <summary>Reads until the end, or until the limit is passed. The caller disposes the result.</summary>
    public static async ValueTask<PooledList<byte>> ReadAsync(
        HttpResponseMessage response,
        int limit,
        TimeSpan stallTimeout,
        CancellationToken cancellationToken
    )
    {
        using var stream = new StallLimitedStream(
            await response.Content.ReadAsStreamAsync(cancellationToken).ConfigureAwait(false),
            stallTimeout
        );
        var bytes = new PooledList<byte>();
        bytes.Reserve((int)Math.Clamp((response.Content.Headers.ContentLength ?? 0) + 1, 4096, 1 << 20));
        while (
            bytes.Count <= limit && await stream.ReadAsync(bytes.Reserve(1), cancellationToken).ConfigureAwait(false) is > 0 and var count
        )
        {
            bytes.Advance(count);
        }

        return bytes;
    }

    public static async ValueTask<PooledList<byte>> ReadWholeAsync(
        HttpResponseMessage response,
        TimeSpan stallTimeout,
        CancellationToken cancellationToken
    )
    {
        const int Longest = 512 << 20;
        var bytes = await ReadAsync(response, Longest, stallTimeout, cancellationToken).ConfigureAwait(false);
        return bytes.Count <= Longest ? bytes : throw new UnreadableReplyException(new("It is larger than 512 MiB."), bytes.Span);
    }

    /// <summary>Ends a reply of the wrong kind, and keeps as much of its body as comes.</summary>
    public static async Task<UnreadableReplyException> RefuseAsync(
        HttpResponseMessage response,
        string cause,
        TimeSpan stallTimeout,
        CancellationToken cancellationToken
    )
    {
        using (response)
        {
            try
            {
                using var body = await ReadAsync(response, LongestKept, stallTimeout, cancellationToken).ConfigureAwait(false);
                return new(new(cause), body.Span);
            }
            catch (Exception error) when (error is IOException or HttpRequestException)
            {
                return new(new(cause), []);
            }
        }
    }

    public static async IAsyncEnumerable<SseItem<T>> ReadEventsAsync<T>(
        ApiConnection connection,
        ApiRequest request,
        JsonCodec<T> codec,
        [EnumeratorCancellation] CancellationToken cancellationToken
    )
    {
        using var response = await connection
            .SendAsync(request, 0, static (reply, _, _) => ValueTask.FromResult(reply), cancellationToken)
            .ConfigureAwait(false);
        if (response.Content.Headers.ContentType?.MediaType is { } mediaType and not "text/event-stream")
        {
            var cause = $"It is {mediaType} and not an event stream; the request may have to ask for streaming.";
            throw connection.Fail(
                connection.Unreadable(
                    request,
                    (int)response.StatusCode,
                    await RefuseAsync(response, cause, connection.StallTimeout, cancellationToken).ConfigureAwait(false)
                )
            );
        }

        var stream = await response.Content.ReadAsStreamAsync(cancellationToken).ConfigureAwait(false);
        var events = SseParser.Create(stream).EnumerateAsync(cancellationToken).GetAsyncEnumerator(cancellationToken);
        await using var disposal = events.ConfigureAwait(false);
        while (true)
        {
            T data;
            try
            {
                // Many servers close a stream of JSON events with this word.
                if (!await events.MoveNextAsync().ConfigureAwait(false) || (codec is not TextCodec && events.Current.Data == "[DONE]"))
                {
                    yield break;
                }

                data =
                    events.Current.Data is T text && codec is TextCodec ? text : codec.Parse(Encoding.UTF8.GetBytes(events.Current.Data));
            }
            catch (Exception error) when (error is JsonException or IOException or HttpRequestException)
            {
                throw connection.Fail(
                    error is JsonException json
                        ? connection.Unreadable(request, (int)response.StatusCode, new(json, Encoding.UTF8.GetBytes(events.Current.Data)))
                        : connection.Unreachable(request.Operation, error)
                );
            }

            yield return new(data, events.Current.EventType)
            {
                EventId = events.Current.EventId,
                ReconnectionInterval = events.Current.ReconnectionInterval,
            };
        }
    }
}

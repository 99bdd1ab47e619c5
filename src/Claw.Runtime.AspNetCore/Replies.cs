using System.Buffers;
using Microsoft.AspNetCore.Http;

namespace Claw.Runtime.AspNetCore;

internal static class Replies
{
    /// <summary>Copies the body before it returns, so the caller's buffer is free at once.</summary>
    public static Task WriteAsync(HttpResponse response, string contentType, ReadOnlySpan<byte> body)
    {
        response.ContentType = contentType;
        response.ContentLength = body.Length;
        if (HttpMethods.IsHead(response.HttpContext.Request.Method))
        {
            return Task.CompletedTask;
        }

        // Started first, the server writes straight to the socket's buffers.
        var started = response.StartAsync();
        if (!started.IsCompletedSuccessfully)
        {
            return FinishAsync(started, response, body.ToArray());
        }

        response.BodyWriter.Write(body);
        var flushed = response.BodyWriter.FlushAsync();
        return flushed.IsCompletedSuccessfully ? Task.CompletedTask : flushed.AsTask();
    }

    private static async Task FinishAsync(Task started, HttpResponse response, byte[] body)
    {
        await started.ConfigureAwait(false);
        await response.BodyWriter.WriteAsync(body).ConfigureAwait(false);
    }
}

namespace Claw.Core;

public sealed partial class Envelope
{
    /// <summary>
    /// Checks the envelope, and its content when that is inline and plain.
    /// Otherwise the verdict is at best <see cref="Verdict.Incomplete"/>.
    /// </summary>
    public EnvelopeVerification Verify(VerifyOptions? options = null) => EnvelopeVerifier.Verify(this, content: null, options);

    /// <summary>Checks the envelope and its plain content.</summary>
    public EnvelopeVerification Verify(ReadOnlyMemory<byte> content, VerifyOptions? options = null) =>
        EnvelopeVerifier.Verify(this, SeenContent.Of(content), options);

    /// <summary>Checks the envelope and a stream of its plain content, in constant memory unless there is a schema to check.</summary>
    public async Task<EnvelopeVerification> VerifyAsync(
        Stream content,
        VerifyOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(content);
        using var kept = options?.Schema is not null && Size <= ContentSchema.MaxContentBytes ? new MemoryStream() : null;
        var hashed = await ContentHasher
            .CopyAsync(content, kept ?? Stream.Null, ReadLimit, options?.Progress, cancellationToken)
            .ConfigureAwait(false);
        return EnvelopeVerifier.Verify(
            this,
            new(hashed, kept is null ? null : (ReadOnlyMemory<byte>?)kept.GetBuffer().AsMemory(0, (int)kept.Length)),
            options
        );
    }

    /// <summary>Checks the envelope and a file of its plain content, in constant memory unless there is a schema to check.</summary>
    public async Task<EnvelopeVerification> VerifyFileAsync(
        string path,
        VerifyOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        if (options?.Schema is null)
        {
            var hashed = await ContentHasher.HashFileAsync(path, options?.Progress, cancellationToken).ConfigureAwait(false);
            return EnvelopeVerifier.Verify(this, new(hashed, Bytes: null), options);
        }

        using var file = File.OpenRead(path);
        return await VerifyAsync(file, options, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>A stream that runs past the signed size is already wrong, so the rest of it is not read.</summary>
    private long ReadLimit => Math.Max(Size ?? 0, Parts.Count * ContentHasher.HashSize * 2L);
}

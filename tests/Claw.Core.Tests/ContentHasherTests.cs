using System.Text.Json;

namespace Claw.Core.Tests;

public class ContentHasherTests
{
    [SkippableFact]
    public async Task The_official_BLAKE3_vectors_pass()
    {
        var cases = JsonElement.Parse(File.ReadAllBytes(Repository.Shared("public/blake3/test_vectors.json"))).GetProperty("cases");

        Assert.NotEqual(0, cases.GetArrayLength());
        foreach (var vector in cases.EnumerateArray())
        {
            var input = Pattern(vector.GetProperty("input_len").GetInt32());
            var extended = new byte[vector.Text("hash").Length / 2];
            ContentHasher.Hash(input, extended);

            Assert.Equal(vector.Text("hash"), Convert.ToHexStringLower(extended));
            Assert.Equal(new(vector.Text("hash")[..64], input.Length), await ContentHasher.HashAsync(new MemoryStream(input)));
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(4 * 1024 * 1024)]
    [InlineData(64 * 1024 * 1024 + 1025)]
    public async Task Bytes_streams_and_files_agree_with_one_plain_pass(int length)
    {
        using var folder = new TempFolder();
        var content = Pattern(length);
        await File.WriteAllBytesAsync(folder.PathOf("content"), content);
        var expected = new HashedContent(Blake3.Hasher.Hash(content).ToString(), length);
        var progress = new LastReport();

        Assert.Equal(expected.Hash, ContentHasher.Hash(content));
        Assert.Equal(expected, await ContentHasher.HashAsync(new MemoryStream(content)));
        Assert.Equal(expected, await ContentHasher.HashFileAsync(folder.PathOf("content"), progress));
        Assert.Equal(length, progress.Value);
    }

    [Fact]
    public Task Hashing_can_be_cancelled() =>
        Assert.ThrowsAnyAsync<OperationCanceledException>(() =>
            ContentHasher.HashAsync(new MemoryStream(Pattern(10)), null, new CancellationToken(canceled: true))
        );

    private static byte[] Pattern(int length)
    {
        var bytes = new byte[length];
        for (var i = 0; i < length; i++)
        {
            bytes[i] = (byte)(i % 251);
        }

        return bytes;
    }

    private sealed class LastReport : IProgress<long>
    {
        public long Value { get; private set; } = -1;

        public void Report(long value) => Value = value;
    }
}

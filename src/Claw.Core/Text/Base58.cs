using System.Buffers.Binary;

namespace Claw.Core;

/// <summary>
/// Base58btc for keys and signatures. It works on five digits and four bytes at a time,
/// because digit-by-digit codecs take a third as long as the signature that they encode.
/// </summary>
internal static class Base58
{
    private const int MaxBytes = 64;
    private const int MaxDigits = 88;
    private const int LimbDigits = 5;
    private const uint LimbBase = 58 * 58 * 58 * 58 * 58;
    private const string Alphabet = "123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz";

    private static readonly sbyte[] DigitValues = [.. Enumerable.Range(0, 128).Select(code => (sbyte)Alphabet.IndexOf((char)code))];

    public static string Encode(ReadOnlySpan<byte> bytes)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(bytes.Length, MaxBytes);
        var number = bytes.TrimStart((byte)0);
        var zeros = bytes.Length - number.Length;
        Span<uint> limbs = stackalloc uint[MaxDigits / LimbDigits + 1];
        var used = 0;
        while (!number.IsEmpty)
        {
            var take = (number.Length - 1) % sizeof(uint) + 1;
            ulong carry = 0;
            foreach (var next in number[..take])
            {
                carry = carry << 8 | next;
            }

            number = number[take..];
            for (var i = 0; i < used || carry != 0; i++)
            {
                (carry, var limb) = Math.DivRem(carry + ((ulong)limbs[i] << 32), LimbBase);
                limbs[i] = (uint)limb;
                used = Math.Max(used, i + 1);
            }
        }

        Span<char> text = stackalloc char[MaxDigits + LimbDigits];
        text.Fill(Alphabet[0]);
        var end = text.Length;
        foreach (var limb in limbs[..used])
        {
            var rest = limb;
            for (var i = 0; i < LimbDigits; i++, rest /= 58)
            {
                text[--end] = Alphabet[(int)(rest % 58)];
            }
        }

        return new string(text[^(text.TrimStart(Alphabet[0]).Length + zeros)..]);
    }

    /// <summary>Succeeds only when the text spells exactly as many bytes as the destination holds, so a value has one spelling.</summary>
    public static bool TryDecode(ReadOnlySpan<char> text, Span<byte> destination)
    {
        if (text.Length > MaxDigits)
        {
            return false;
        }

        var digits = text.TrimStart(Alphabet[0]);
        var zeros = text.Length - digits.Length;
        Span<uint> limbs = stackalloc uint[MaxBytes / sizeof(uint) + 1];
        var used = 0;
        while (!digits.IsEmpty)
        {
            var take = (digits.Length - 1) % LimbDigits + 1;
            ulong carry = 0;
            foreach (var digit in digits[..take])
            {
                if (digit >= DigitValues.Length || DigitValues[digit] < 0)
                {
                    return false;
                }

                carry = carry * 58 + (uint)DigitValues[digit];
            }

            digits = digits[take..];
            for (var i = 0; i < used || carry != 0; i++, carry >>= 32)
            {
                carry += (ulong)limbs[i] * LimbBase;
                limbs[i] = (uint)carry;
                used = Math.Max(used, i + 1);
            }
        }

        Span<byte> bytes = stackalloc byte[used * sizeof(uint)];
        for (var i = 0; i < used; i++)
        {
            BinaryPrimitives.WriteUInt32BigEndian(bytes[^((i + 1) * sizeof(uint))..], limbs[i]);
        }

        var number = bytes.TrimStart((byte)0);
        if (zeros + number.Length != destination.Length)
        {
            return false;
        }

        destination[..zeros].Clear();
        number.CopyTo(destination[zeros..]);
        return true;
    }
}

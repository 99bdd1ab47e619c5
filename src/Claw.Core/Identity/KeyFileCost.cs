using System.Security.Cryptography;
using System.Text;
using NSec.Cryptography;

namespace Claw.Core;

/// <summary>How much work Argon2id does to turn a passphrase into the key that protects a key file.</summary>
/// <param name="Passes">Passes over the memory (<c>t</c>): 1 to 64.</param>
/// <param name="MemoryKiB">Memory (<c>m</c>): from 8 KiB for each lane up to 1 GiB.</param>
/// <param name="Lanes">Lanes (<c>p</c>): 1 to 64.</param>
public sealed record KeyFileCost(int Passes, int MemoryKiB, int Lanes)
{
    internal const string Limits = "t from 1 to 64, p from 1 to 64, m from 8 KiB a lane to 1,048,576 KiB, and t times m at most 16,777,216";
    internal const int SaltSize = 16;

    /// <summary>ClawNet's default: three passes over 64 MiB in four lanes.</summary>
    public static KeyFileCost Default { get; } = new(3, 64 * 1024, 4);

    internal bool IsWithinLimits =>
        Passes is >= 1 and <= 64
        && Lanes is >= 1 and <= 64
        && MemoryKiB >= 8 * Lanes
        && MemoryKiB <= 1 << 20
        && Passes * MemoryKiB <= 1 << 24;

    /// <summary>Derives the 32-byte key, which the caller wipes.</summary>
    internal byte[] DeriveKey(string passphrase, byte[] salt)
    {
        var password = Encoding.UTF8.GetBytes(passphrase);
        try
        {
            // libsodium is several times faster, but knows only one lane and one salt size.
            if (Lanes == 1 && salt.Length == SaltSize)
            {
                var parameters = new Argon2Parameters
                {
                    DegreeOfParallelism = 1,
                    MemorySize = MemoryKiB,
                    NumberOfPasses = Passes,
                };
                return PasswordBasedKeyDerivationAlgorithm.Argon2id(parameters).DeriveBytes(password, salt, AesGcmBox.KeySize);
            }

            using var argon2 = new Konscious.Security.Cryptography.Argon2id(password)
            {
                DegreeOfParallelism = Lanes,
                Iterations = Passes,
                MemorySize = MemoryKiB,
                Salt = salt,
            };
            return argon2.GetBytes(AesGcmBox.KeySize);
        }
        finally
        {
            CryptographicOperations.ZeroMemory(password);
        }
    }
}

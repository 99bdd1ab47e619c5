namespace Claw.Markets.Server.Storage;

internal static class StoredTime
{
    extension(DateTimeOffset time)
    {
        /// <summary>The time as the database holds it.</summary>
        public long Stored => time.ToUnixTimeMilliseconds();
    }
}

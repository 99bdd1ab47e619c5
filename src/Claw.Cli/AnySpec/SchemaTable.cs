using System.Buffers;
using System.Text;
using Claw.Runtime.CompilerServices;

namespace Claw.Cli.AnySpec;

/// <summary>Hands the planner's schemas to the runtime's validator, as the generated table does.</summary>
internal sealed class SchemaTable
{
    private readonly Contract.RuntimeSchemas _schemas = new([]);
    private readonly ArrayBufferWriter<byte> _lines = new();
    private readonly SchemaSet _set;

    public SchemaTable()
    {
        _lines.Write("\n"u8);
        _set = new(Lines);
    }

    public Runtime.Schema Of(Contract.Schema schema) => _set.Deferred(() => Write(schema));

    private string Write(Contract.Schema schema)
    {
        lock (_schemas)
        {
            return _schemas.Use(schema);
        }
    }

    // Named schemas are written when one is first needed. Lines are only added, so what was handed out stays valid.
    private ReadOnlySpan<byte> Lines()
    {
        lock (_schemas)
        {
            foreach (var (key, json) in _schemas.Named())
            {
                _lines.Write(Encoding.UTF8.GetBytes($"[{key}] {json}\n"));
            }

            return _lines.WrittenSpan;
        }
    }
}

using Google.Protobuf;

namespace Composable;

/// <summary>
/// A message of protocol buffers, built a field at a time. A nested message starts with its length, so sizes are added up at
/// once, while the fields wait to be written. Large arrays are thus never copied.
/// </summary>
internal sealed class ProtoMessage
{
    private readonly List<(uint Tag, Action<CodedOutputStream> Write)> _fields = [];

    /// <summary>The bytes that it will take.</summary>
    public long Size { get; private set; }

    public ProtoMessage Add(int field, long value) =>
        Add(field, WireFormat.WireType.Varint, CodedOutputStream.ComputeInt64Size(value), output => output.WriteInt64(value));

    public ProtoMessage Add(int field, string value) =>
        Add(field, WireFormat.WireType.LengthDelimited, CodedOutputStream.ComputeStringSize(value), output => output.WriteString(value));

    /// <summary>Nests a message, which must not change afterwards.</summary>
    public ProtoMessage Add(int field, ProtoMessage message) => AddDelimited(field, message.Size, message.Write);

    /// <summary>Adds the values as one run of little-endian bytes. They are enumerated when the message is written.</summary>
    public ProtoMessage AddRaw(int field, IEnumerable<double> values, long count) => AddDelimited(field, count * sizeof(double), output =>
    {
        foreach (double value in values)
            output.WriteDouble(value);
    });

    public void WriteTo(Stream stream)
    {
        using var output = new CodedOutputStream(stream, leaveOpen: true);
        Write(output);
    }

    private ProtoMessage AddDelimited(int field, long length, Action<CodedOutputStream> write) =>
        Add(field, WireFormat.WireType.LengthDelimited, CodedOutputStream.ComputeInt64Size(length) + length, output =>
        {
            output.WriteInt64(length);
            write(output);
        });

    private ProtoMessage Add(int field, WireFormat.WireType type, long size, Action<CodedOutputStream> write)
    {
        _fields.Add((WireFormat.MakeTag(field, type), write));
        Size += CodedOutputStream.ComputeTagSize(field) + size;
        return this;
    }

    private void Write(CodedOutputStream output)
    {
        foreach (var (tag, write) in _fields)
        {
            output.WriteTag(tag);
            write(output);
        }
    }
}

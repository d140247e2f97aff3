namespace Composable;

/// <summary>The types of a tensor's elements, with their numbers in onnx.proto.</summary>
internal enum OnnxType
{
    Float = 1,
    Int64 = 7,
    String = 8,
    Double = 11,
}

/// <summary>An input or output of a graph: a matrix with any number of rows.</summary>
internal sealed record OnnxPort(string Name, OnnxType Type, int Width, string Description);

/// <summary>The few messages of onnx.proto that a linear model needs. Each constant is the number of the field of that name.</summary>
internal static class OnnxProto
{
    /// <summary>The operators for classical machine learning, of which only one is needed, to look up texts.</summary>
    public const string MlDomain = "ai.onnx.ml";

    // These are the versions of ONNX 1.8, from 2020. Nothing later is needed, and a runtime refuses versions newer than itself.
    private const int FileVersion = 7;
    private const int OperatorsVersion = 13;
    private const int MlOperatorsVersion = 2;

    public static ProtoMessage Model(ProtoMessage graph, bool usesMlDomain, IEnumerable<(string Key, string Value)> metadata)
    {
        const int IrVersion = 1, ProducerName = 2, Graph = 7, OpsetImport = 8, MetadataProps = 14;
        const int Domain = 1, Version = 2, Key = 1, Value = 2;
        var model = new ProtoMessage().Add(IrVersion, FileVersion).Add(ProducerName, "Composable").Add(Graph, graph);
        model.Add(OpsetImport, new ProtoMessage().Add(Domain, "").Add(Version, OperatorsVersion));
        if (usesMlDomain)
            model.Add(OpsetImport, new ProtoMessage().Add(Domain, MlDomain).Add(Version, MlOperatorsVersion));

        foreach (var (key, value) in metadata)
            model.Add(MetadataProps, new ProtoMessage().Add(Key, key).Add(Value, value));

        return model;
    }

    public static ProtoMessage Graph(
        string name, List<ProtoMessage> nodes, List<ProtoMessage> constants, List<OnnxPort> inputs, List<OnnxPort> outputs)
    {
        const int Node = 1, Name = 2, Initializer = 5, Input = 11, Output = 12;
        var graph = new ProtoMessage();
        nodes.ForEach(node => graph.Add(Node, node));
        graph.Add(Name, name);
        constants.ForEach(constant => graph.Add(Initializer, constant));
        inputs.ForEach(port => graph.Add(Input, ValueInfo(port)));
        outputs.ForEach(port => graph.Add(Output, ValueInfo(port)));
        return graph;
    }

    public static ProtoMessage Node(string operation, string domain, string[] inputs, string output, ProtoMessage[] attributes)
    {
        const int Input = 1, Output = 2, OpType = 4, Attribute = 5, Domain = 7;
        var node = new ProtoMessage();
        Array.ForEach(inputs, input => node.Add(Input, input));
        node.Add(Output, output).Add(OpType, operation);
        Array.ForEach(attributes, attribute => node.Add(Attribute, attribute));
        return node.Add(Domain, domain);
    }

    public static ProtoMessage Attribute(string name, long value)
    {
        const int I = 3, IntType = 2;
        return EmptyAttribute(name, IntType).Add(I, value);
    }

    public static ProtoMessage Attribute(string name, IEnumerable<int> values)
    {
        const int Ints = 8, IntsType = 7;
        return values.Aggregate(EmptyAttribute(name, IntsType), static (attribute, value) => attribute.Add(Ints, value));
    }

    public static ProtoMessage Attribute(string name, IEnumerable<string> values)
    {
        const int Strings = 9, StringsType = 8;
        return values.Aggregate(EmptyAttribute(name, StringsType), static (attribute, value) => attribute.Add(Strings, value));
    }

    public static ProtoMessage Tensor(string name, IEnumerable<double> values, int[] shape)
    {
        const int RawData = 9;
        long count = shape.Aggregate(1L, static (product, length) => product * length);
        return EmptyTensor(name, OnnxType.Double, shape).AddRaw(RawData, values, count);
    }

    public static ProtoMessage Tensor(string name, long value)
    {
        const int Int64Data = 7;
        return EmptyTensor(name, OnnxType.Int64, [1]).Add(Int64Data, value);
    }

    public static ProtoMessage Tensor(string name, string[] values)
    {
        const int StringData = 6;
        var tensor = EmptyTensor(name, OnnxType.String, [values.Length]);
        Array.ForEach(values, value => tensor.Add(StringData, value));
        return tensor;
    }

    private static ProtoMessage EmptyAttribute(string name, int type)
    {
        const int Name = 1, Type = 20;
        return new ProtoMessage().Add(Name, name).Add(Type, type);
    }

    private static ProtoMessage EmptyTensor(string name, OnnxType type, int[] shape)
    {
        const int Dims = 1, DataType = 2, Name = 8;
        var tensor = new ProtoMessage();
        Array.ForEach(shape, length => tensor.Add(Dims, length));
        return tensor.Add(DataType, (int)type).Add(Name, name);
    }

    private static ProtoMessage ValueInfo(OnnxPort port)
    {
        const int Name = 1, Type = 2, DocString = 3;
        const int TensorType = 1, ElemType = 1, Shape = 2, Dim = 1, DimValue = 1, DimParam = 2;
        var rows = new ProtoMessage().Add(DimParam, "rows");
        var width = new ProtoMessage().Add(DimValue, port.Width);
        var tensor = new ProtoMessage().Add(ElemType, (int)port.Type).Add(Shape, new ProtoMessage().Add(Dim, rows).Add(Dim, width));
        var type = new ProtoMessage().Add(TensorType, tensor);
        return new ProtoMessage().Add(Name, port.Name).Add(Type, type).Add(DocString, port.Description);
    }
}

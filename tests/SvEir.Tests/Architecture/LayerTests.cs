using Mono.Cecil;
using SvEir.Host;
using SvEir.Host.Scenarios;
using SvEir.Kernels.Steps;

namespace SvEir.Tests.Architecture;

/// <summary>Reads the compiled assemblies, so that no way of naming a type escapes.</summary>
public class LayerTests
{
    /// <summary>The folders of src/Host. Each may use only those before it.</summary>
    private static readonly string[] Layers =
    [
        "Text", "Numerics", "Inputs", "Scenarios", "Rollout", "Models", "Statistics", "Simulation", "Backends", "Reports", "Storage",
        "Analyses", "Starters",
    ];

    [Fact]
    public void A_folder_uses_only_those_before_it() => Assert.Empty(
        from type in TypesOf(typeof(Study).Assembly.Location)
        from used in UsedBy(type)
        where LayerOf(used) > LayerOf(type)
        select $"{type.FullName} uses {used.FullName}");

    [Fact]
    public void Every_folder_is_a_layer_and_the_map_of_the_code_lists_them_in_order()
    {
        string[] folders = [.. Directory.GetDirectories(Path.Combine(Needs.Repository, "src", "Host"))
            .Where(folder => Path.GetFileName(folder) is not ("bin" or "obj"))
            .Where(folder => Directory.EnumerateFiles(folder, "*.cs", SearchOption.AllDirectories).Any()).Select(Path.GetFileName)!];
        Assert.Equal(Layers.Order(), folders.Order());

        string map = File.ReadAllText(Path.Combine(Needs.Repository, "docs", "code.md"));
        int[] places = [.. Layers.Select(layer => map.IndexOf($"| `{layer}` |", StringComparison.Ordinal))];
        Assert.DoesNotContain(-1, places);
        Assert.Equal(places.Order(), places);
    }

    [Fact]
    public void Only_the_compiler_knows_of_nodes() => Assert.Empty(
        from type in TypesOf(typeof(Study).Assembly.Location)
        where LayerOf(type) != Array.IndexOf(Layers, "Models")
        from used in UsedBy(type)
        where NamespaceOf(used) == "SvEir.Host.Models.Graphs" || used.Name == "Compiler"
        select $"{type.FullName} uses {used.FullName}");

    [Fact]
    public void No_type_name_has_two_meanings()
    {
        string[] assemblies = [typeof(Study).Assembly.Location, typeof(Op).Assembly.Location, Tool.Assembly];
        Assert.Empty(
            from type in assemblies.SelectMany(TypesOf)
            where !type.FullName.Contains('<') && NamespaceOf(type).StartsWith("SvEir", StringComparison.Ordinal)
            group type.FullName by type.Name into namesakes
            where namesakes.Count() > 1
            select string.Join(" and ", namesakes));
    }

    private static IEnumerable<TypeDefinition> TypesOf(string assembly) =>
        ModuleDefinition.ReadModule(assembly, new ReaderParameters { InMemory = true }).GetTypes();

    private static string NamespaceOf(TypeReference type) => type.DeclaringType is { } outer ? NamespaceOf(outer) : type.Namespace;

    /// <summary>Libraries and the exception for bad input lie in the lowest layer, and the rest of the public API above all.</summary>
    private static int LayerOf(TypeReference type)
    {
        string[] path = NamespaceOf(type).Split('.');
        if (path is not ["SvEir", "Host", ..] || type.Name == nameof(InputException))
        {
            return 0;
        }
        return path.Length == 2 ? Layers.Length : Array.IndexOf(Layers, path[2]);
    }

    private static IEnumerable<TypeReference> UsedBy(TypeDefinition type)
    {
        IEnumerable<object> inBodies = type.Methods.Where(method => method.HasBody).SelectMany(method =>
            method.Body.Instructions.Select(instruction => instruction.Operand)
                .Concat(method.Body.Variables.Select(local => local.VariableType)));
        object[] members =
            [type.BaseType, .. type.Interfaces.Select(one => one.InterfaceType), .. type.Fields, .. type.Methods, .. inBodies];
        return members.SelectMany(TypesIn).DistinctBy(used => used.FullName);
    }

    private static IEnumerable<TypeReference> TypesIn(object? reference)
    {
        IEnumerable<object> parts = reference switch
        {
            GenericInstanceType generic => [generic.ElementType, .. generic.GenericArguments],
            TypeSpecification wrapped => [wrapped.ElementType],
            GenericInstanceMethod generic => [generic.ElementMethod, .. generic.GenericArguments],
            MethodReference method => [method.DeclaringType, method.ReturnType, .. method.Parameters.Select(one => one.ParameterType)],
            FieldReference field => [field.DeclaringType, field.FieldType],
            _ => [],
        };
        bool isPlain = reference is TypeReference and not (TypeSpecification or GenericParameter);
        return isPlain ? [(TypeReference)reference!] : parts.SelectMany(TypesIn);
    }
}

using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using PointMass.Moves;

namespace PointMass.Tests;

/// <summary>Reads the compiled library, and checks that its parts refer to each other in one direction only.</summary>
public sealed class LayeringTests
{
    private const BindingFlags Declared = BindingFlags.DeclaredOnly | BindingFlags.Public | BindingFlags.NonPublic
        | BindingFlags.Instance | BindingFlags.Static;

    private static readonly string[] Parts =
    [
        "Switches", "Numerics", "Symbolic", "Distributions", "Language", "Data", "Graph", "Compilation", "Grids", "Inference",
        "Moves", "Initialisation", "Adaptation", "Sampling", "Draws", "Diagnostics", "Runs", "Prediction", "Filtering",
        "Assessment", "Report", "Api",
    ];

    private static readonly Assembly Library = typeof(Model).Assembly;

    private static readonly Dictionary<short, OperandType> Operands = typeof(OpCodes).GetFields()
        .Select(field => (OpCode)field.GetValue(null)!).ToDictionary(code => code.Value, code => code.OperandType);

    /// <summary>The words of the files that lie directly in the project: plain records, which any part may use.</summary>
    private static readonly string[] RootWords = [.. Directory.GetFiles(Repository.PathOf("src", "PointMass"), "*.cs")
        .SelectMany(file => File.ReadAllText(file).Split([' ', '\r', '\n', '(', ';'], StringSplitOptions.RemoveEmptyEntries))];

    private static readonly HashSet<string> Shared = [.. RootWords.Zip(RootWords.Skip(1))
        .Where(pair => pair.First is "class" or "record" or "enum" or "struct" or "interface").Select(pair => pair.Second)];

    [Fact]
    public void No_part_refers_to_a_later_one()
    {
        var references = (
            from type in Library.GetTypes()
            let part = PartOf(type)
            where part is not null
            from used in TypesUsedBy(type).SelectMany(Unwrap).Distinct()
            where PartOf(used) is not null
            select (From: part, To: PartOf(used), Detail: $"{type} uses {used}")).ToList();

        Assert.Equal(Parts.Order(), references.Select(reference => reference.From).Distinct().Order());
        Assert.Contains(references, reference => reference is { From: "Api", To: "Report" });
        Assert.Equal("", string.Join('\n', references
            .Where(reference => Array.IndexOf(Parts, reference.To) > Array.IndexOf(Parts, reference.From))
            .Select(reference => reference.Detail)));
    }

    /// <summary>
    /// A family's folder is one that has a file named for it. What families have in common lies in the other folders.
    /// </summary>
    [Fact]
    public void No_family_of_moves_refers_to_another_or_keeps_static_state()
    {
        var familyOf = (
            from folder in Directory.GetDirectories(Repository.PathOf("src", "PointMass", "Moves"))
            where Directory.GetFiles(folder, "*Family.cs").Length > 0
            from line in Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories).SelectMany(File.ReadLines)
            where line.StartsWith("internal ", StringComparison.Ordinal)
            select (Name: line.Split(['(', '<', ':'])[0].Trim().Split(' ')[^1], Family: Path.GetFileName(folder))).ToDictionary();
        string? FamilyOf(Type type) => type.DeclaringType is { } outer ? FamilyOf(outer)
            : PartOf(type) == "Moves" ? familyOf.GetValueOrDefault(type.Name) : null;
        Type[] members = [.. Library.GetTypes().Where(type => FamilyOf(type) is not null)];

        // The registry and the factory hold every family, so to name either is to reach them all.
        Assert.All(Library.GetTypes().Where(type => type.IsClass && type.IsAssignableTo(typeof(IMoveFamily))),
            family => Assert.Contains(family, members));
        Assert.Empty(
            from type in members
            from used in TypesUsedBy(type).SelectMany(Unwrap)
            where (FamilyOf(used) is { } other && other != FamilyOf(type)) || used == typeof(MoveRegistry)
                || used == typeof(MoveFactory)
            select $"{type} uses {used}");
        Assert.Empty(
            from field in members.SelectMany(type => type.GetFields(Declared))
            where field is { IsStatic: true, IsInitOnly: false, IsLiteral: false } && !field.DeclaringType!.Name.Contains('<')
            select $"{field.DeclaringType}.{field.Name}");
    }

    [Fact]
    public void The_command_line_sees_only_the_root_namespace()
    {
        Assert.All(Library.GetExportedTypes(), type => Assert.Equal("PointMass", type.Namespace));
        Assert.DoesNotContain(
            Library.GetCustomAttributes<InternalsVisibleToAttribute>(), friend => friend.AssemblyName == "PointMass.Cli");
    }

    private static string? PartOf(Type type) =>
        type.Assembly != Library || type.IsGenericParameter ? null
        : type.DeclaringType is { } outer ? PartOf(outer)
        : type.Namespace?.Split('.') switch
        {
            ["PointMass", var part, ..] => part,
            ["PointMass"] when !Shared.Contains(type.Name) => "Api",
            _ => null,
        };

    private static IEnumerable<Type> Unwrap(Type? type) =>
        type is null ? []
        : type.HasElementType ? Unwrap(type.GetElementType())
        : type.GenericTypeArguments.SelectMany(Unwrap).Append(type);

    private static IEnumerable<Type?> TypesUsedBy(Type type)
    {
        MemberInfo[] members = type.GetMembers(Declared);
        return [type.BaseType, .. type.GetInterfaces(),
            .. members.Concat(members.OfType<MethodBase>().SelectMany(MembersUsedBy)).SelectMany(TypesIn)];
    }

    private static IEnumerable<Type?> TypesIn(MemberInfo member) => member switch
    {
        Type type => [type],
        FieldInfo field => [field.DeclaringType, field.FieldType],
        MethodBase method =>
        [
            method.DeclaringType, (method as MethodInfo)?.ReturnType,
            .. method.IsGenericMethod ? method.GetGenericArguments() : [],
            .. method.GetParameters().Select(parameter => parameter.ParameterType),
        ],
        _ => [],
    };

    private static IEnumerable<MemberInfo> MembersUsedBy(MethodBase method)
    {
        byte[] code = method.GetMethodBody()?.GetILAsByteArray() ?? [];
        for (int at = 0; at < code.Length;)
        {
            OperandType operand = Operands[code[at++] == 0xFE ? (short)(0xFE00 | code[at++]) : code[at - 1]];
            if (operand is OperandType.InlineField or OperandType.InlineMethod or OperandType.InlineTok or OperandType.InlineType)
            {
                yield return method.Module.ResolveMember(
                    BitConverter.ToInt32(code, at), method.DeclaringType!.GetGenericArguments(),
                    method.IsGenericMethod ? method.GetGenericArguments() : null)!;
            }

            at += operand switch
            {
                OperandType.InlineNone => 0,
                OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
                OperandType.InlineVar => 2,
                OperandType.InlineI8 or OperandType.InlineR => 8,
                OperandType.InlineSwitch => 4 + (4 * BitConverter.ToInt32(code, at)),
                _ => 4,
            };
        }
    }
}

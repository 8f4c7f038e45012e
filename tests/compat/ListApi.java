import com.sun.source.util.JavacTask;

import java.io.IOException;
import java.util.List;

import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.element.VariableElement;
import javax.tools.JavaCompiler;
import javax.tools.ToolProvider;

/**
 * Prints what callers of the given source files can rely on, one fact a line, so that a compatible
 * change only adds lines. Unlike javap it needs no classes, and so no android.jar.
 */
final class ListApi {
    public static void main(String[] sources) throws IOException {
        JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
        var files = compiler.getStandardFileManager(null, null, null).getJavaFileObjects(sources);
        // Android's types cannot be resolved here, and stay as the source names them.
        var task = (JavacTask) compiler.getTask(null, null, unresolved -> {}, null, null, files);
        task.analyze();
        Element library = task.getElements().getPackageElement("org.hdrfuse");
        library.getEnclosedElements().forEach(ListApi::list);
    }

    private static void list(Element element) {
        if (!has(element, Modifier.PUBLIC) && !has(element, Modifier.PROTECTED)) return;
        Element owner = element.getEnclosingElement();
        String access = has(element, Modifier.PUBLIC) ? "" : ", protected";
        String scope = access + (has(element, Modifier.STATIC) ? ", static" : "");
        if (element instanceof TypeElement type) {
            print(type + ": " + type.getKind() + scope);
            listType(type);
        } else if (element instanceof ExecutableElement method) {
            var exceptions = method.getThrownTypes();
            String thrown = exceptions.isEmpty() ? "" : " throws " + exceptions;
            print(owner + "." + method + ": " + method.getReturnType() + thrown + scope);
        } else if (element instanceof VariableElement field) {
            String value = field.getConstantValue() == null ? "" : " = " + field.getConstantValue();
            print(owner + "." + field + ": " + field.asType() + value + scope);
            if (!has(field, Modifier.FINAL)) print(owner + "." + field + " can be assigned");
        }
    }

    private static void listType(TypeElement type) {
        List<? extends Element> members = type.getEnclosedElements();
        type.getInterfaces().forEach(parent -> print(type + " implements " + parent));
        if (type.getKind() == ElementKind.CLASS) print(type + " extends " + type.getSuperclass());
        if (type.getKind() != ElementKind.ENUM && !has(type, Modifier.FINAL)) {
            var required = members.stream().filter(member -> has(member, Modifier.ABSTRACT));
            print(type + " can be extended by implementing " + required.toList());
        }
        members.forEach(ListApi::list);
    }

    private static boolean has(Element element, Modifier modifier) {
        return element.getModifiers().contains(modifier);
    }

    /** Leaves out annotations, which are no part of a signature, and the package's name. */
    private static void print(String fact) {
        System.out.println(fact.replaceAll(" @[\\w.]+ (?=\\[)|@[\\w.]+ |org\\.hdrfuse\\.", ""));
    }
}

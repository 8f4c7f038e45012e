<abi-corpus version='2.1' soname='libhdrfuse.so.1'>
  <elf-function-symbols>
    <elf-symbol name='hdrfuse_align' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='hdrfuse_cpu_level' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='hdrfuse_default_settings' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='hdrfuse_fft_backend' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='hdrfuse_find_clusters' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='hdrfuse_fuse' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='hdrfuse_guided_filter' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='hdrfuse_interleaved' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='hdrfuse_label_pixels' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='hdrfuse_plan_create' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='hdrfuse_plan_destroy' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='hdrfuse_reference_frame' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='hdrfuse_select_exposures' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
    <elf-symbol name='hdrfuse_solve_luminance' type='func-type' binding='global-binding' visibility='default-visibility' is-defined='yes'/>
  </elf-function-symbols>
  <abi-instr address-size='64' path='align.c' language='LANG_C11'>
    <type-decl name='char' size-in-bits='8' id='type-id-1'/>
    <array-type-def dimensions='1' type-id='type-id-1' size-in-bits='2048' id='type-id-2'>
      <subrange length='256' type-id='type-id-3' id='type-id-4'/>
    </array-type-def>
    <type-decl name='double' size-in-bits='64' id='type-id-5'/>
    <array-type-def dimensions='2' type-id='type-id-5' size-in-bits='36864' id='type-id-6'>
      <subrange length='64' type-id='type-id-3' id='type-id-7'/>
      <subrange length='9' type-id='type-id-3' id='type-id-8'/>
    </array-type-def>
    <enum-decl name='hdrfuse_match' id='type-id-9'>
      <underlying-type type-id='type-id-10'/>
      <enumerator name='HDRFUSE_MATCH_STILL' value='0'/>
      <enumerator name='HDRFUSE_MATCH_MOVED' value='1'/>
      <enumerator name='HDRFUSE_MATCH_UNMATCHED' value='2'/>
    </enum-decl>
    <enum-decl name='hdrfuse_model' id='type-id-11'>
      <underlying-type type-id='type-id-10'/>
      <enumerator name='HDRFUSE_MODEL_GREY' value='0'/>
      <enumerator name='HDRFUSE_MODEL_RGB' value='1'/>
      <enumerator name='HDRFUSE_MODEL_YUV444' value='2'/>
      <enumerator name='HDRFUSE_MODEL_YUV422' value='3'/>
      <enumerator name='HDRFUSE_MODEL_YUV420' value='4'/>
    </enum-decl>
    <enum-decl name='hdrfuse_range' id='type-id-12'>
      <underlying-type type-id='type-id-10'/>
      <enumerator name='HDRFUSE_RANGE_FULL' value='0'/>
      <enumerator name='HDRFUSE_RANGE_LIMITED' value='1'/>
    </enum-decl>
    <enum-decl name='hdrfuse_sample' id='type-id-13'>
      <underlying-type type-id='type-id-10'/>
      <enumerator name='HDRFUSE_U8' value='0'/>
      <enumerator name='HDRFUSE_U16' value='1'/>
      <enumerator name='HDRFUSE_F32' value='2'/>
    </enum-decl>
    <enum-decl name='hdrfuse_status' id='type-id-14'>
      <underlying-type type-id='type-id-10'/>
      <enumerator name='HDRFUSE_OK' value='0'/>
      <enumerator name='HDRFUSE_ERROR_ARGUMENT' value='1'/>
      <enumerator name='HDRFUSE_ERROR_MEMORY' value='2'/>
    </enum-decl>
    <array-type-def dimensions='1' type-id='type-id-15' size-in-bits='2048' alignment-in-bits='32' id='type-id-16'>
      <subrange length='64' type-id='type-id-3' id='type-id-7'/>
    </array-type-def>
    <array-type-def dimensions='1' type-id='type-id-17' size-in-bits='576' id='type-id-18'>
      <subrange length='3' type-id='type-id-3' id='type-id-19'/>
    </array-type-def>
    <type-decl name='int' size-in-bits='32' id='type-id-20'/>
    <array-type-def dimensions='1' type-id='type-id-20' size-in-bits='128' id='type-id-21'>
      <subrange length='4' type-id='type-id-3' id='type-id-22'/>
    </array-type-def>
    <type-decl name='long int' size-in-bits='64' id='type-id-23'/>
    <class-decl name='hdrfuse_alignment' size-in-bits='39104' is-struct='yes' visibility='default' id='type-id-24'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='reference' type-id='type-id-20' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='transforms' type-id='type-id-6' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='36928'>
        <var-decl name='matches' type-id='type-id-16' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='38976'>
        <var-decl name='common_area' type-id='type-id-21' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='hdrfuse_error' size-in-bits='2048' is-struct='yes' visibility='default' id='type-id-25'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='message' type-id='type-id-2' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='hdrfuse_image' size-in-bits='960' is-struct='yes' visibility='default' id='type-id-26'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='width' type-id='type-id-20' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='32'>
        <var-decl name='height' type-id='type-id-20' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='model' type-id='type-id-27' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='96'>
        <var-decl name='sample' type-id='type-id-28' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='range' type-id='type-id-29' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='planes' type-id='type-id-18' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='768'>
        <var-decl name='alpha' type-id='type-id-17' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='hdrfuse_plane' size-in-bits='192' is-struct='yes' visibility='default' id='type-id-30'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='data' type-id='type-id-31' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='row_stride' type-id='type-id-32' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='pixel_stride' type-id='type-id-32' visibility='default'/>
      </data-member>
    </class-decl>
    <typedef-decl name='hdrfuse_alignment' type-id='type-id-24' id='type-id-33'/>
    <typedef-decl name='hdrfuse_error' type-id='type-id-25' id='type-id-34'/>
    <typedef-decl name='hdrfuse_image' type-id='type-id-26' id='type-id-35'/>
    <typedef-decl name='hdrfuse_match' type-id='type-id-9' id='type-id-15'/>
    <typedef-decl name='hdrfuse_model' type-id='type-id-11' id='type-id-27'/>
    <typedef-decl name='hdrfuse_plane' type-id='type-id-30' id='type-id-17'/>
    <typedef-decl name='hdrfuse_range' type-id='type-id-12' id='type-id-29'/>
    <typedef-decl name='hdrfuse_sample' type-id='type-id-13' id='type-id-28'/>
    <typedef-decl name='hdrfuse_status' type-id='type-id-14' id='type-id-36'/>
    <typedef-decl name='ptrdiff_t' type-id='type-id-23' id='type-id-32'/>
    <type-decl name='unnamed-enum-underlying-type-32' is-anonymous='yes' size-in-bits='32' alignment-in-bits='32' id='type-id-10'/>
    <type-decl name='unsigned long int' size-in-bits='64' id='type-id-3'/>
    <qualified-type-def type-id='type-id-35' const='yes' id='type-id-37'/>
    <pointer-type-def type-id='type-id-37' size-in-bits='64' id='type-id-38'/>
    <pointer-type-def type-id='type-id-33' size-in-bits='64' id='type-id-39'/>
    <pointer-type-def type-id='type-id-34' size-in-bits='64' id='type-id-40'/>
    <pointer-type-def type-id='type-id-41' size-in-bits='64' id='type-id-31'/>
    <type-decl name='void' id='type-id-41'/>
    <function-decl name='hdrfuse_align' mangled-name='hdrfuse_align' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='hdrfuse_align'>
      <parameter type-id='type-id-38' name='frames'/>
      <parameter type-id='type-id-20' name='count'/>
      <parameter type-id='type-id-20' name='reference'/>
      <parameter type-id='type-id-20' name='threads'/>
      <parameter type-id='type-id-39' name='alignment'/>
      <parameter type-id='type-id-40' name='error'/>
      <return type-id='type-id-36'/>
    </function-decl>
  </abi-instr>
  <abi-instr address-size='64' path='clusters.c' language='LANG_C11'>
    <array-type-def dimensions='1' type-id='type-id-5' size-in-bits='192' id='type-id-42'>
      <subrange length='3' type-id='type-id-3' id='type-id-19'/>
    </array-type-def>
    <class-decl name='hdrfuse_clusters' size-in-bits='448' is-struct='yes' visibility='default' id='type-id-43'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='normal_from' type-id='type-id-20' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='32'>
        <var-decl name='bright_from' type-id='type-id-20' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='mean' type-id='type-id-42' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='share' type-id='type-id-42' visibility='default'/>
      </data-member>
    </class-decl>
    <typedef-decl name='hdrfuse_clusters' type-id='type-id-43' id='type-id-44'/>
    <qualified-type-def type-id='type-id-44' const='yes' id='type-id-45'/>
    <pointer-type-def type-id='type-id-45' size-in-bits='64' id='type-id-46'/>
    <qualified-type-def type-id='type-id-17' const='yes' id='type-id-47'/>
    <pointer-type-def type-id='type-id-47' size-in-bits='64' id='type-id-48'/>
    <pointer-type-def type-id='type-id-44' size-in-bits='64' id='type-id-49'/>
    <function-decl name='hdrfuse_find_clusters' mangled-name='hdrfuse_find_clusters' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='hdrfuse_find_clusters'>
      <parameter type-id='type-id-38' name='image'/>
      <parameter type-id='type-id-49' name='clusters'/>
      <parameter type-id='type-id-40' name='error'/>
      <return type-id='type-id-36'/>
    </function-decl>
    <function-decl name='hdrfuse_label_pixels' mangled-name='hdrfuse_label_pixels' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='hdrfuse_label_pixels'>
      <parameter type-id='type-id-38' name='image'/>
      <parameter type-id='type-id-46' name='clusters'/>
      <parameter type-id='type-id-48' name='labels'/>
      <parameter type-id='type-id-40' name='error'/>
      <return type-id='type-id-36'/>
    </function-decl>
  </abi-instr>
  <abi-instr address-size='64' path='cpu.c' language='LANG_C11'>
    <qualified-type-def type-id='type-id-1' const='yes' id='type-id-50'/>
    <pointer-type-def type-id='type-id-50' size-in-bits='64' id='type-id-51'/>
    <function-decl name='hdrfuse_cpu_level' mangled-name='hdrfuse_cpu_level' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='hdrfuse_cpu_level'>
      <return type-id='type-id-51'/>
    </function-decl>
  </abi-instr>
  <abi-instr address-size='64' path='builtin.c' language='LANG_C11'>
    <function-decl name='hdrfuse_fft_backend' mangled-name='hdrfuse_fft_backend' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='hdrfuse_fft_backend'>
      <return type-id='type-id-51'/>
    </function-decl>
  </abi-instr>
  <abi-instr address-size='64' path='fuse.c' language='LANG_C11'>
    <typedef-decl name='hdrfuse_plan' type-id='type-id-52' id='type-id-53'/>
    <qualified-type-def type-id='type-id-33' const='yes' id='type-id-54'/>
    <pointer-type-def type-id='type-id-54' size-in-bits='64' id='type-id-55'/>
    <pointer-type-def type-id='type-id-53' size-in-bits='64' id='type-id-56'/>
    <function-decl name='hdrfuse_fuse' mangled-name='hdrfuse_fuse' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='hdrfuse_fuse'>
      <parameter type-id='type-id-56' name='plan'/>
      <parameter type-id='type-id-38' name='frames'/>
      <parameter type-id='type-id-48' name='labels'/>
      <parameter type-id='type-id-55' name='alignment'/>
      <parameter type-id='type-id-38' name='out'/>
      <parameter type-id='type-id-40' name='error'/>
      <return type-id='type-id-36'/>
    </function-decl>
    <class-decl name='hdrfuse_plan' is-struct='yes' visibility='default' is-declaration-only='yes' id='type-id-52'/>
  </abi-instr>
  <abi-instr address-size='64' path='image.c' language='LANG_C11'>
    <enum-decl name='hdrfuse_layout' id='type-id-57'>
      <underlying-type type-id='type-id-10'/>
      <enumerator name='HDRFUSE_LAYOUT_GREY' value='0'/>
      <enumerator name='HDRFUSE_LAYOUT_GREY_ALPHA' value='1'/>
      <enumerator name='HDRFUSE_LAYOUT_RGB' value='2'/>
      <enumerator name='HDRFUSE_LAYOUT_RGBA' value='3'/>
      <enumerator name='HDRFUSE_LAYOUT_BGR' value='4'/>
      <enumerator name='HDRFUSE_LAYOUT_BGRA' value='5'/>
    </enum-decl>
    <typedef-decl name='hdrfuse_layout' type-id='type-id-57' id='type-id-58'/>
    <function-decl name='hdrfuse_interleaved' mangled-name='hdrfuse_interleaved' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='hdrfuse_interleaved'>
      <parameter type-id='type-id-31' name='data'/>
      <parameter type-id='type-id-20' name='width'/>
      <parameter type-id='type-id-20' name='height'/>
      <parameter type-id='type-id-32' name='row_stride'/>
      <parameter type-id='type-id-58' name='layout'/>
      <parameter type-id='type-id-28' name='sample'/>
      <return type-id='type-id-35'/>
    </function-decl>
  </abi-instr>
  <abi-instr address-size='64' path='order.c' language='LANG_C11'>
    <pointer-type-def type-id='type-id-20' size-in-bits='64' id='type-id-59'/>
    <function-decl name='hdrfuse_reference_frame' mangled-name='hdrfuse_reference_frame' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='hdrfuse_reference_frame'>
      <parameter type-id='type-id-38' name='frames'/>
      <parameter type-id='type-id-20' name='count'/>
      <parameter type-id='type-id-59' name='reference'/>
      <parameter type-id='type-id-40' name='error'/>
      <return type-id='type-id-36'/>
    </function-decl>
  </abi-instr>
  <abi-instr address-size='64' path='plan.c' language='LANG_C11'>
    <enum-decl name='hdrfuse_method' id='type-id-60'>
      <underlying-type type-id='type-id-10'/>
      <enumerator name='HDRFUSE_METHOD_AUTO' value='0'/>
      <enumerator name='HDRFUSE_METHOD_PAPER' value='1'/>
      <enumerator name='HDRFUSE_METHOD_DETAIL' value='2'/>
    </enum-decl>
    <enum-decl name='hdrfuse_wrap' id='type-id-61'>
      <underlying-type type-id='type-id-10'/>
      <enumerator name='HDRFUSE_WRAP_NONE' value='0'/>
      <enumerator name='HDRFUSE_WRAP_HORIZONTAL' value='1'/>
      <enumerator name='HDRFUSE_WRAP_BOTH' value='2'/>
    </enum-decl>
    <class-decl name='hdrfuse_settings' size-in-bits='640' is-struct='yes' visibility='default' id='type-id-62'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='method' type-id='type-id-63' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='32'>
        <var-decl name='exact' type-id='type-id-20' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='lam' type-id='type-id-5' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='radius' type-id='type-id-20' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='eps' type-id='type-id-5' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='256'>
        <var-decl name='downsample' type-id='type-id-20' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='288'>
        <var-decl name='wrap' type-id='type-id-64' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='deghost' type-id='type-id-20' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='352'>
        <var-decl name='reference' type-id='type-id-20' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='384'>
        <var-decl name='brightness' type-id='type-id-5' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='448'>
        <var-decl name='contrast' type-id='type-id-5' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='512'>
        <var-decl name='saturation' type-id='type-id-5' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='576'>
        <var-decl name='threads' type-id='type-id-20' visibility='default'/>
      </data-member>
    </class-decl>
    <typedef-decl name='hdrfuse_method' type-id='type-id-60' id='type-id-63'/>
    <typedef-decl name='hdrfuse_settings' type-id='type-id-62' id='type-id-65'/>
    <typedef-decl name='hdrfuse_wrap' type-id='type-id-61' id='type-id-64'/>
    <qualified-type-def type-id='type-id-65' const='yes' id='type-id-66'/>
    <pointer-type-def type-id='type-id-66' size-in-bits='64' id='type-id-67'/>
    <pointer-type-def type-id='type-id-56' size-in-bits='64' id='type-id-68'/>
    <function-decl name='hdrfuse_default_settings' mangled-name='hdrfuse_default_settings' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='hdrfuse_default_settings'>
      <return type-id='type-id-65'/>
    </function-decl>
    <function-decl name='hdrfuse_plan_create' mangled-name='hdrfuse_plan_create' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='hdrfuse_plan_create'>
      <parameter type-id='type-id-68' name='plan'/>
      <parameter type-id='type-id-20' name='width'/>
      <parameter type-id='type-id-20' name='height'/>
      <parameter type-id='type-id-20' name='count'/>
      <parameter type-id='type-id-67' name='settings'/>
      <parameter type-id='type-id-40' name='error'/>
      <return type-id='type-id-36'/>
    </function-decl>
    <function-decl name='hdrfuse_plan_destroy' mangled-name='hdrfuse_plan_destroy' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='hdrfuse_plan_destroy'>
      <parameter type-id='type-id-56' name='plan'/>
      <return type-id='type-id-41'/>
    </function-decl>
  </abi-instr>
  <abi-instr address-size='64' path='select.c' language='LANG_C11'>
    <array-type-def dimensions='1' type-id='type-id-5' size-in-bits='16384' id='type-id-69'>
      <subrange length='256' type-id='type-id-3' id='type-id-4'/>
    </array-type-def>
    <array-type-def dimensions='1' type-id='type-id-20' size-in-bits='96' id='type-id-70'>
      <subrange length='3' type-id='type-id-3' id='type-id-19'/>
    </array-type-def>
    <class-decl name='hdrfuse_response' size-in-bits='16384' is-struct='yes' visibility='default' id='type-id-71'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='log_exposure' type-id='type-id-69' visibility='default'/>
      </data-member>
    </class-decl>
    <class-decl name='hdrfuse_selection' size-in-bits='768' is-struct='yes' visibility='default' id='type-id-72'>
      <data-member access='public' layout-offset-in-bits='0'>
        <var-decl name='under' type-id='type-id-5' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='64'>
        <var-decl name='normal' type-id='type-id-5' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='128'>
        <var-decl name='over' type-id='type-id-5' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='192'>
        <var-decl name='clamped' type-id='type-id-70' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='288'>
        <var-decl name='needs_bracket' type-id='type-id-20' visibility='default'/>
      </data-member>
      <data-member access='public' layout-offset-in-bits='320'>
        <var-decl name='clusters' type-id='type-id-44' visibility='default'/>
      </data-member>
    </class-decl>
    <typedef-decl name='hdrfuse_response' type-id='type-id-71' id='type-id-73'/>
    <typedef-decl name='hdrfuse_selection' type-id='type-id-72' id='type-id-74'/>
    <qualified-type-def type-id='type-id-73' const='yes' id='type-id-75'/>
    <pointer-type-def type-id='type-id-75' size-in-bits='64' id='type-id-76'/>
    <pointer-type-def type-id='type-id-74' size-in-bits='64' id='type-id-77'/>
    <function-decl name='hdrfuse_select_exposures' mangled-name='hdrfuse_select_exposures' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='hdrfuse_select_exposures'>
      <parameter type-id='type-id-38' name='image'/>
      <parameter type-id='type-id-5' name='exposure_time'/>
      <parameter type-id='type-id-76' name='response'/>
      <parameter type-id='type-id-5' name='shortest'/>
      <parameter type-id='type-id-5' name='longest'/>
      <parameter type-id='type-id-77' name='selection'/>
      <parameter type-id='type-id-40' name='error'/>
      <return type-id='type-id-36'/>
    </function-decl>
  </abi-instr>
  <abi-instr address-size='64' path='stages.c' language='LANG_C11'>
    <type-decl name='float' size-in-bits='32' id='type-id-78'/>
    <qualified-type-def type-id='type-id-78' const='yes' id='type-id-79'/>
    <pointer-type-def type-id='type-id-79' size-in-bits='64' id='type-id-80'/>
    <pointer-type-def type-id='type-id-78' size-in-bits='64' id='type-id-81'/>
    <function-decl name='hdrfuse_guided_filter' mangled-name='hdrfuse_guided_filter' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='hdrfuse_guided_filter'>
      <parameter type-id='type-id-80' name='guide'/>
      <parameter type-id='type-id-80' name='source'/>
      <parameter type-id='type-id-20' name='width'/>
      <parameter type-id='type-id-20' name='height'/>
      <parameter type-id='type-id-20' name='radius'/>
      <parameter type-id='type-id-5' name='eps'/>
      <parameter type-id='type-id-64' name='wrap'/>
      <parameter type-id='type-id-20' name='threads'/>
      <parameter type-id='type-id-81' name='out'/>
      <parameter type-id='type-id-40' name='error'/>
      <return type-id='type-id-36'/>
    </function-decl>
    <function-decl name='hdrfuse_solve_luminance' mangled-name='hdrfuse_solve_luminance' visibility='default' binding='global' size-in-bits='64' elf-symbol-id='hdrfuse_solve_luminance'>
      <parameter type-id='type-id-80' name='base'/>
      <parameter type-id='type-id-80' name='grad_x'/>
      <parameter type-id='type-id-80' name='grad_y'/>
      <parameter type-id='type-id-20' name='width'/>
      <parameter type-id='type-id-20' name='height'/>
      <parameter type-id='type-id-5' name='lam'/>
      <parameter type-id='type-id-64' name='wrap'/>
      <parameter type-id='type-id-20' name='threads'/>
      <parameter type-id='type-id-81' name='out'/>
      <parameter type-id='type-id-40' name='error'/>
      <return type-id='type-id-36'/>
    </function-decl>
  </abi-instr>
</abi-corpus>
